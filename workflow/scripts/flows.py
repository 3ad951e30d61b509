from scatterbuf.study.stages.flows import flow_rows
from scatterbuf.study.storage.parquet import read_rows, write_rows
from scatterbuf.study.storage.schemas import FLOWS
from scatterbuf.study.workflow.job import job, skip_pandas

with job(snakemake):
    skip_pandas()
    rows = flow_rows(
        *map(read_rows, snakemake.input), snakemake.params.method, snakemake.params.seed
    )
    write_rows(snakemake.output.flows, rows, FLOWS)
