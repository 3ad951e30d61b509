from scatterbuf.study.stages.summary import summary_rows
from scatterbuf.study.storage.parquet import read_table, write_rows
from scatterbuf.study.storage.provenance import write_provenance
from scatterbuf.study.storage.schemas import SUMMARY

params = snakemake.params
write_rows(snakemake.output.summary, summary_rows(map(read_table, snakemake.input)), SUMMARY)
study = snakemake.wildcards.study
write_provenance(snakemake.output.provenance, study, params.config, params.methods)
