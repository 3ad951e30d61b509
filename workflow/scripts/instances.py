from scatterbuf import registry
from scatterbuf.stages.job import job, skip_pandas
from scatterbuf.storage.parquet import write_rows
from scatterbuf.storage.schemas import INSTANCES

with job(snakemake):
    skip_pandas()
    params = snakemake.params
    instance_rows = registry.load(params.source["stage"])
    rows = instance_rows(snakemake.wildcards.set, params.source, params.seed, params.end_weight)
    write_rows(snakemake.output.instances, rows, INSTANCES)
