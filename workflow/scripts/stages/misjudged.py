from scatterbuf.study.stages.shared_draws import SharedDraws
from scatterbuf.study.stages.wrong_durations import misjudged_rows
from scatterbuf.study.storage.parquet import read_rows
from scatterbuf.study.storage.schemas import MISJUDGED

files, params, cells = snakemake.input, snakemake.params, snakemake.cells
instances, baselines, flows = map(read_rows, [files.instances, files.baselines, files.flows])
shared = snakemake.scratch and SharedDraws(snakemake.scratch, files.instances)
rows = misjudged_rows(
    instances,
    baselines,
    flows,
    cells.missing_schedules(files.schedules),
    sigmas=params.extreme_sigmas,
    due_factor=params.due_factor,
    shared=shared,
    **params.settings,
)
cells.write(snakemake.output.misjudged, rows, MISJUDGED, instances)
