from scatterbuf.stages.job import job, skip_pandas
from scatterbuf.stages.simulations import simulation_rows
from scatterbuf.storage.parquet import read_rows, write_rows
from scatterbuf.storage.schemas import SIMULATIONS

with job(snakemake):
    skip_pandas()
    rows = simulation_rows(*map(read_rows, snakemake.input), **snakemake.params.settings)
    write_rows(snakemake.output.simulations, rows, SIMULATIONS)
