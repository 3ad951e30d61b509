from itertools import product

from scatterbuf.study.stages.schedules import schedule_rows
from scatterbuf.study.storage.parquet import read_rows
from scatterbuf.study.storage.schemas import SCHEDULES, TIMINGS

params, cells = snakemake.params, snakemake.cells
instances, baselines, flows = map(read_rows, snakemake.input)
missing = cells.missing(dict.fromkeys(product(params.sigmas, params.due_factors)))
rows = list(
    schedule_rows(
        instances, baselines, flows, method=params.method, cells=missing, **params.settings
    )
)
cells.write(snakemake.output.schedules, rows, SCHEDULES, instances)
cells.write(snakemake.output.timings, rows, TIMINGS, instances)
