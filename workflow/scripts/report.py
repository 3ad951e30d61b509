from scatterbuf.reporting.study_report import write_report
from scatterbuf.stages.job import job

with job(snakemake):
    files = dict(snakemake.input.items())
    write_report(snakemake.output.page, snakemake.wildcards.study, files, snakemake.params.focus)
