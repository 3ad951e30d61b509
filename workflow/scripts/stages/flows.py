from scatterbuf.study.stages.flows import flow_rows
from scatterbuf.study.storage.parquet import read_rows, write_rows
from scatterbuf.study.storage.schemas import FLOWS

rows = flow_rows(*map(read_rows, snakemake.input), **snakemake.params)
write_rows(snakemake.output.flows, rows, FLOWS)
