from scatterbuf.stages.job import job, skip_pandas
from scatterbuf.stages.misjudged import misjudged_rows
from scatterbuf.storage.parquet import read_rows, write_rows
from scatterbuf.storage.schemas import MISJUDGED

with job(snakemake):
    skip_pandas()
    tables, params = map(read_rows, snakemake.input), snakemake.params
    _, due_factor = params.focus
    rows = misjudged_rows(*tables, sigmas=params.sigmas, due_factor=due_factor, **params.settings)
    write_rows(snakemake.output.misjudged, rows, MISJUDGED)
