from scatterbuf.stages.job import job, skip_pandas
from scatterbuf.stages.provenance import write_provenance
from scatterbuf.stages.retirement import retire
from scatterbuf.stages.summary import summary_rows
from scatterbuf.storage.parquet import read_table, write_rows
from scatterbuf.storage.schemas import SUMMARY
from scatterbuf.study.study import Study

with job(snakemake):
    skip_pandas()
    study = Study(snakemake.wildcards.study, snakemake.params.config)
    rows = summary_rows(map(read_table, snakemake.input.simulations))
    write_rows(snakemake.output.summary, rows, SUMMARY)
    write_provenance(snakemake.output.provenance, study.name, study.config)
    retire(study)
