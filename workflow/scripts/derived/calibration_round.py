from scatterbuf.study.analysis.calibration import candidates, round_instances
from scatterbuf.study.analysis.published import read_published, tabulated
from scatterbuf.study.stages.candidates import candidate_rows
from scatterbuf.study.storage.frames import read_frame
from scatterbuf.study.storage.parquet import write_rows

name, number = snakemake.wildcards.set, int(snakemake.wildcards.round)
base, settings = (snakemake.params.search[key] for key in ("config", "settings"))
published = read_published(snakemake.input.published)
tried = candidates(settings, name, read_frame(snakemake.input.before), published)
rows = candidate_rows(base, name, tried, round_instances(settings, number), tabulated(published))
write_rows(snakemake.output.summary, (row | {"round": number} for row in rows))
