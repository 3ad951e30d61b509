from scatterbuf.study.analysis.closest import choices
from scatterbuf.study.analysis.published import read_published
from scatterbuf.study.report import searches
from scatterbuf.study.report.brief import write_brief
from scatterbuf.study.storage.frames import read_frame, write_frame

files, output, config = snakemake.input, snakemake.output, snakemake.params.config
rounds = read_frame(files.screened), read_frame(files.final)
found, errors = choices(config["readings"], *rounds, read_published(files.published))
write_frame(output.fit, found)
write_frame(output.errors, errors)
tables = {
    "validation": searches.validation_table(errors),
    "readings": searches.readings_table(found),
    "settings": searches.settings_table(found),
}
tables = {name: table.noted(searches.AFTER_THE_FACT) for name, table in tables.items()}
figure = searches.search_figure(found, "sc", "sp", searches.AFTER_THE_FACT)
write_brief(dict(output.items()), "readings", config, tables, figure)
