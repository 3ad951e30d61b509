from scatterbuf.analysis.frontier import gaps
from scatterbuf.reporting.paper_tables import main_flow
from scatterbuf.reporting.study_plots import time_figure
from scatterbuf.reporting.study_tables import gap_tables
from scatterbuf.reporting.style import save
from scatterbuf.stages.job import job
from scatterbuf.storage.atomic import write_text
from scatterbuf.storage.frames import read_frame, write_frame

with job(snakemake):
    found = gaps(read_frame([snakemake.input.summary]), read_frame(snakemake.input.timings))
    write_frame(snakemake.output.gaps, found)
    tables = gap_tables(main_flow(found)).values()
    write_text(snakemake.output.table, "\n".join(table.markdown() for table in tables))
    figure = time_figure(main_flow(found), snakemake.params.focus)
    save(figure, snakemake.output.png)
    save(figure, snakemake.output.pdf)
