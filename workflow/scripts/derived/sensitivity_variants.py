from scatterbuf.study.config.study import Study
from scatterbuf.study.stages.in_memory import summaries
from scatterbuf.study.storage.parquet import write_rows

studies = [Study(name, given["config"]) for name, given in snakemake.params.variants.items()]
rows = sorted(summaries(studies, snakemake.wildcards.set), key=lambda pair: pair[0])
write_rows(snakemake.output.summary, ({"variant": studies[i].name} | row for i, row in rows))
