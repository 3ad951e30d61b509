from scatterbuf.study.stages.schedules import schedule_rows
from scatterbuf.study.storage.parquet import read_rows, write_rows
from scatterbuf.study.storage.schemas import SCHEDULES, TIMINGS
from scatterbuf.study.workflow.job import job, skip_pandas

with job(snakemake):
    skip_pandas()
    tables, params = map(read_rows, snakemake.input), snakemake.params
    rows = list(schedule_rows(*tables, method=params.method, **params.settings))
    write_rows(snakemake.output.schedules, rows, SCHEDULES)
    write_rows(snakemake.output.timings, rows, TIMINGS)
