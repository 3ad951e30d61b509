from scatterbuf.study.report.page import write_report
from scatterbuf.study.workflow.job import job

with job(snakemake):
    files = dict(snakemake.input.items())
    write_report(snakemake.output.page, snakemake.wildcards.study, files, snakemake.params.focus)
