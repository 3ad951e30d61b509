from scatterbuf.study.analysis.published import read_published
from scatterbuf.study.analysis.sensitivity import effects
from scatterbuf.study.report.brief import write_brief
from scatterbuf.study.report.study_plots import sensitivity_figure
from scatterbuf.study.report.study_tables import sensitivity_table
from scatterbuf.study.storage.frames import read_frame, write_frame

output, config = snakemake.output, snakemake.params.config
summary, caveat = read_frame(snakemake.input.variants), config["caveat"]
found = effects(summary, read_published(snakemake.input.published))
write_frame(output.summary, summary)
write_frame(output.effects, found)
tables = {"table": sensitivity_table(found).noted(caveat)}
write_brief(dict(output.items()), "sensitivity", config, tables, sensitivity_figure(found, caveat))
