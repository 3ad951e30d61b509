from scatterbuf.study.report.page import write_report

files, params = dict(snakemake.input.items()), snakemake.params
write_report(snakemake.output.page, snakemake.wildcards.study, files, params.focus, params.caveat)
