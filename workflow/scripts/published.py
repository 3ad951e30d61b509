from pathlib import Path

from scatterbuf.study.analysis.published import compare, read_published
from scatterbuf.study.report.paper_tables import error_table, main_flow, paper_tables
from scatterbuf.study.storage.frames import read_frame, write_frame
from scatterbuf.study.workflow.job import job

with job(snakemake):
    summary = read_frame([snakemake.input.summary])
    published = read_published(snakemake.input.published)
    comparison = compare(main_flow(summary), published)
    write_frame(snakemake.output.comparison, comparison)
    tables = paper_tables(summary, "paper", snakemake.params.focus, published)
    tables["errors"] = error_table(comparison)
    for path in [*snakemake.output.markdown, *snakemake.output.others]:
        tables[Path(path).stem].save(path)
