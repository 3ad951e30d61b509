from scatterbuf import registry
from scatterbuf.study.storage.parquet import write_rows
from scatterbuf.study.storage.schemas import INSTANCES

params = snakemake.params
instance_rows = registry.load(params.source["stage"])
rows = instance_rows(snakemake.wildcards.set, params.source, params.seed, params.end_weight)
write_rows(snakemake.output.instances, rows, INSTANCES)
