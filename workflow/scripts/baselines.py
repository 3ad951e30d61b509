from scatterbuf.study.stages.baselines import baseline_rows
from scatterbuf.study.storage.parquet import read_rows, write_rows
from scatterbuf.study.storage.schemas import BASELINES
from scatterbuf.study.workflow.job import job, skip_pandas

with job(snakemake):
    skip_pandas()
    instances = read_rows(snakemake.input.instances)
    rows = baseline_rows(instances, snakemake.params.method, snakemake.params.seed)
    write_rows(snakemake.output.baselines, rows, BASELINES)
