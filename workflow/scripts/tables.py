from pathlib import Path

from scatterbuf.study.report.paper_tables import paper_tables
from scatterbuf.study.storage.frames import read_frame
from scatterbuf.study.workflow.job import job

with job(snakemake):
    summary = read_frame([snakemake.input.summary])
    tables = paper_tables(summary, snakemake.wildcards.protocol, snakemake.params.focus)
    for path in snakemake.output:
        tables[Path(path).stem].save(path)
