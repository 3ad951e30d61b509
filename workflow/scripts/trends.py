from scatterbuf.study.analysis.published import read_published
from scatterbuf.study.report.paper_tables import main_flow
from scatterbuf.study.report.trend_plots import trend_figure
from scatterbuf.study.storage.frames import read_frame
from scatterbuf.study.workflow.job import job
from scatterbuf.support.plot_style import save

with job(snakemake):
    summary, wildcards = main_flow(read_frame([snakemake.input.summary])), snakemake.wildcards
    published = next(map(read_published, snakemake.input.published), None)
    figure = trend_figure(
        summary, wildcards.protocol, wildcards.axis, snakemake.params.focus, published
    )
    for path in snakemake.output:
        save(figure, path)
