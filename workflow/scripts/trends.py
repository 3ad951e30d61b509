from scatterbuf.study.analysis.published import read_published
from scatterbuf.study.report.paper_tables import main_flow
from scatterbuf.study.report.trend_plots import trend_figure
from scatterbuf.study.storage.frames import read_frame
from scatterbuf.support.display.plot_style import save

wildcards, params = snakemake.wildcards, snakemake.params
summary = main_flow(read_frame([snakemake.input.summary]))
published = next(map(read_published, snakemake.input.published), None)
figure = trend_figure(
    summary, wildcards.protocol, wildcards.axis, params.focus, published, params.caveat
)
for path in snakemake.output:
    save(figure, path)
