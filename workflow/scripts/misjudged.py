from scatterbuf.study.stages.wrong_durations import misjudged_rows
from scatterbuf.study.storage.parquet import read_rows, write_rows
from scatterbuf.study.storage.schemas import MISJUDGED
from scatterbuf.study.workflow.job import job, skip_pandas

with job(snakemake):
    skip_pandas()
    tables, params = map(read_rows, snakemake.input), snakemake.params
    _, due_factor = params.focus
    rows = misjudged_rows(*tables, sigmas=params.sigmas, due_factor=due_factor, **params.settings)
    write_rows(snakemake.output.misjudged, rows, MISJUDGED)
