from scatterbuf.stages.in_memory import grid_rows
from scatterbuf.stages.job import job, skip_pandas
from scatterbuf.storage.parquet import write_rows
from scatterbuf.storage.schemas import GRID
from scatterbuf.study.study import Study

with job(snakemake):
    skip_pandas()
    studies = [Study("calibration", study["config"]) for study in snakemake.params.studies]
    write_rows(snakemake.output.summary, grid_rows(studies, snakemake.wildcards.set), GRID)
