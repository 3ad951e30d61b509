"""Keeping a study's stage folders in step with its config."""

import shutil
from pathlib import Path

from scatterbuf.study.config.study import Study

STAGES = ("instances", "baselines", "flows", "schedules", "timings", "simulations", "misjudged")


def retire(study: Study) -> None:
    """Move the Parquet files that the config no longer asks for to results/<study>/retired/.

    A script that reads a whole folder would otherwise see a removed method, or an instance twice
    after the shard size has changed. Nothing is deleted, since some results take hours.
    """
    for stage in STAGES:
        folder = Path(study.folder(stage))
        for path in set(folder.rglob("*.parquet")) - set(map(Path, study.paths(stage))):
            target = Path(study.folder("retired"), stage, path.relative_to(folder))
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(path, target)
