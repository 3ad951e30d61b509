from scatterbuf.study.analysis.calibration import fit
from scatterbuf.study.analysis.published import read_published
from scatterbuf.study.report import searches
from scatterbuf.study.report.brief import write_brief
from scatterbuf.study.storage.frames import read_frame, write_frame

output, summary = snakemake.output, read_frame(snakemake.input.rounds)
found = fit(
    snakemake.params.config["calibration"], summary, read_published(snakemake.input.published)
)
write_frame(output.summary, summary)
write_frame(output.fit, found)
tables = {
    "readings": searches.readings_table(found[found["round"] == found["round"].max()]),
    "settings": searches.settings_table(found),
    "alternatives": searches.alternatives_table(found),
}
figure = searches.search_figure(found, "apl", "tpcp")
write_brief(dict(output.items()), "calibration", snakemake.params.config, tables, figure)
