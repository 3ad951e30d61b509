from scatterbuf.study.config.study import Study
from scatterbuf.study.stages.in_memory import grid_rows
from scatterbuf.study.storage.parquet import write_rows
from scatterbuf.study.storage.schemas import GRID
from scatterbuf.study.workflow.job import job, skip_pandas

with job(snakemake):
    skip_pandas()
    studies = [Study("calibration", study["config"]) for study in snakemake.params.studies]
    write_rows(snakemake.output.summary, grid_rows(studies, snakemake.wildcards.set), GRID)
