from pathlib import Path

from scatterbuf.study.analysis.published import read_published, with_floor
from scatterbuf.study.report.fit_to_paper import fit_figure, fit_tables
from scatterbuf.study.report.paper_tables import main_flow, paper_tables
from scatterbuf.study.storage.frames import read_frame, write_frame
from scatterbuf.support.display.plot_style import save

output, params = snakemake.output, snakemake.params
summary = read_frame([snakemake.input.summary])
published = read_published(snakemake.input.published)
comparison = with_floor(main_flow(summary), published)
write_frame(output.comparison, comparison)
save(fit_figure(comparison, params.caveat), output.png)
tables = paper_tables(summary, "paper", params.focus, published) | fit_tables(comparison)
for path in [*output.markdown, *output.others]:
    tables[Path(path).stem].noted(params.caveat).save(path)
