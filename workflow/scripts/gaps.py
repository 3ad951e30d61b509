from scatterbuf.study.analysis.frontier import gaps
from scatterbuf.study.report.paper_tables import main_flow
from scatterbuf.study.report.study_plots import time_figure
from scatterbuf.study.report.study_tables import gap_tables
from scatterbuf.study.storage.frames import read_frame, write_frame
from scatterbuf.support.atomic import write_text
from scatterbuf.support.display.plot_style import save

found = gaps(read_frame([snakemake.input.summary]), read_frame(snakemake.input.timings))
write_frame(snakemake.output.gaps, found)
tables = gap_tables(main_flow(found))
write_text(snakemake.output.table, "\n".join(table.markdown() for table in tables))
figure = time_figure(main_flow(found), snakemake.params.focus)
save(figure, snakemake.output.png)
save(figure, snakemake.output.pdf)
