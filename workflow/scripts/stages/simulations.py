from scatterbuf.study.stages.shared_draws import SharedDraws
from scatterbuf.study.stages.simulations import simulation_rows
from scatterbuf.study.storage.parquet import read_rows
from scatterbuf.study.storage.schemas import SIMULATIONS

files, cells = snakemake.input, snakemake.cells
instances, baselines, flows = map(read_rows, [files.instances, files.baselines, files.flows])
schedules = cells.missing_schedules(files.schedules)
shared = snakemake.scratch and SharedDraws(snakemake.scratch, files.instances)
rows = simulation_rows(
    instances, baselines, flows, schedules, shared=shared, **snakemake.params.settings
)
cells.write(snakemake.output.simulations, rows, SIMULATIONS, instances)
