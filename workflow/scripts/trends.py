from scatterbuf.analysis.published import read_published
from scatterbuf.reporting.paper_tables import main_flow
from scatterbuf.reporting.style import save
from scatterbuf.reporting.trend_plots import trend_figure
from scatterbuf.stages.job import job
from scatterbuf.storage.frames import read_frame

with job(snakemake):
    summary, wildcards = main_flow(read_frame([snakemake.input.summary])), snakemake.wildcards
    published = next(map(read_published, snakemake.input.published), None)
    figure = trend_figure(
        summary, wildcards.protocol, wildcards.axis, snakemake.params.focus, published
    )
    for path in snakemake.output:
        save(figure, path)
