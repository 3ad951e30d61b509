from scatterbuf.study.config.study import Study
from scatterbuf.study.stages.in_memory import summarise_set
from scatterbuf.study.storage.parquet import write_rows
from scatterbuf.study.workflow.job import job, skip_pandas

with job(snakemake):
    skip_pandas()
    study = Study(snakemake.wildcards.variant, snakemake.params.study["config"])
    rows = (row for name in study["sets"] for row in summarise_set(study, name))
    write_rows(snakemake.output.summary, ({"variant": study.name} | row for row in rows))
