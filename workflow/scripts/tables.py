from pathlib import Path

from scatterbuf.study.report.paper_tables import paired_table, paper_tables
from scatterbuf.study.storage.frames import read_frame

files, params, protocol = snakemake.input, snakemake.params, snakemake.wildcards.protocol
tables = paper_tables(read_frame([files.summary]), protocol, params.focus)
tables["paired"] = paired_table(read_frame([files.paired]), protocol)
for path in snakemake.output:
    tables[Path(path).stem].noted(params.caveat).save(path)
