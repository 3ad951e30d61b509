from scatterbuf.stages.baselines import baseline_rows
from scatterbuf.stages.job import job, skip_pandas
from scatterbuf.storage.parquet import read_rows, write_rows
from scatterbuf.storage.schemas import BASELINES

with job(snakemake):
    skip_pandas()
    instances = read_rows(snakemake.input.instances)
    rows = baseline_rows(instances, snakemake.params.method, snakemake.params.seed)
    write_rows(snakemake.output.baselines, rows, BASELINES)
