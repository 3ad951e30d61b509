from scatterbuf.study.stages.simulations import simulation_rows
from scatterbuf.study.storage.parquet import read_rows, write_rows
from scatterbuf.study.storage.schemas import SIMULATIONS
from scatterbuf.study.workflow.job import job, skip_pandas

with job(snakemake):
    skip_pandas()
    rows = simulation_rows(*map(read_rows, snakemake.input), **snakemake.params.settings)
    write_rows(snakemake.output.simulations, rows, SIMULATIONS)
