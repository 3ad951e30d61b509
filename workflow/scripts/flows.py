from scatterbuf.stages.flows import flow_rows
from scatterbuf.stages.job import job, skip_pandas
from scatterbuf.storage.parquet import read_rows, write_rows
from scatterbuf.storage.schemas import FLOWS

with job(snakemake):
    skip_pandas()
    rows = flow_rows(*map(read_rows, snakemake.input), snakemake.params.method)
    write_rows(snakemake.output.flows, rows, FLOWS)
