import math

from scatterbuf.study.analysis import closest
from scatterbuf.study.analysis.published import read_published, tabulated
from scatterbuf.study.stages.candidates import candidate_rows
from scatterbuf.study.storage.frames import read_frame
from scatterbuf.study.storage.parquet import write_rows

files, name = snakemake.input, snakemake.wildcards.set
base, settings = (snakemake.params.search[key] for key in ("config", "settings"))
fit, published = read_frame([files.calibration]), read_published(files.published)
if files.before:
    tried = closest.final_candidates(settings, fit, name, read_frame(files.before), published)
    instances = settings["instances"]
else:
    tried = closest.screening_candidates(settings, fit, name)
    instances = math.ceil(closest.SCREENING_SHARE * settings["instances"])
rows = candidate_rows(base, name, tried, instances, tabulated(published))
write_rows(snakemake.output.summary, rows)
