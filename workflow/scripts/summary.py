from scatterbuf.study.config.study import Study
from scatterbuf.study.stages.summary import summary_rows
from scatterbuf.study.storage.leftovers import retire
from scatterbuf.study.storage.parquet import read_table, write_rows
from scatterbuf.study.storage.provenance import write_provenance
from scatterbuf.study.storage.schemas import SUMMARY
from scatterbuf.study.workflow.job import job, skip_pandas

with job(snakemake):
    skip_pandas()
    study = Study(snakemake.wildcards.study, snakemake.params.config)
    rows = summary_rows(map(read_table, snakemake.input.simulations))
    write_rows(snakemake.output.summary, rows, SUMMARY)
    write_provenance(snakemake.output.provenance, study.name, study.config)
    retire(study)
