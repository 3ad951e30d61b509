from pathlib import Path

from scatterbuf.reporting.paper_tables import paper_tables
from scatterbuf.stages.job import job
from scatterbuf.storage.frames import read_frame

with job(snakemake):
    summary = read_frame([snakemake.input.summary])
    tables = paper_tables(summary, snakemake.wildcards.protocol, snakemake.params.focus)
    for path in snakemake.output:
        tables[Path(path).stem].save(path)
