"""A risk model from finished projects, with a test of it on each project that it has not seen."""

import logging
import os
import re
from collections.abc import Sequence

import numpy as np

from scatterbuf.planner.risk.finished import FinishedProject, read_finished
from scatterbuf.planner.risk.fitted import FittedModel, load_model
from scatterbuf.risk.fitting import blend, fit_model, forecast_finishes
from scatterbuf.risk.model import RiskModel
from scatterbuf.support.errors import InputError

FEWEST_PROJECTS = 3
SHIPPED_WORTH = 5
"""The shipped model counts as this many projects, so that a few of the user's cannot mislead."""
DSLIB_NAME = re.compile(r"C20\d\d-\d\d\b")
CREDIT = (
    " from Ghent University's database, which is mostly construction (Batselier and Vanhoucke 2015)"
)

logger = logging.getLogger(__name__)


def fit(folder: str | os.PathLike[str]) -> FittedModel:
    """Fit the risk model to a folder of finished projects, for `risk_model=`.

    Each task needs an actual start and an actual duration or finish. Other files are left out,
    and listed. Raises `InputError` if fewer than three projects remain.
    """
    projects, left_out = sound_projects(folder)
    return cross_validated(projects, left_out, load_model().parameters)[0]


def sound_projects(folder: str | os.PathLike[str]) -> tuple[list[FinishedProject], list[str]]:
    """As `read_finished`, but there must be enough of them."""
    logger.info("reading the projects", extra={"done": 0.0})
    projects, left_out = read_finished(folder)
    if len(projects) < FEWEST_PROJECTS:
        raise InputError(
            f"{folder}: a fit needs {FEWEST_PROJECTS} finished projects, with each task's actual "
            f"start and duration, and this folder has {len(projects)}"
            + "".join(f"\n  {reason}" for reason in left_out[:20])
        )
    return projects, left_out


def cross_validated(
    projects: Sequence[FinishedProject],
    left_out: Sequence[str],
    prior: RiskModel | None = None,
) -> tuple[FittedModel, list[RiskModel]]:
    """The model of all the projects, and for each project the model of the others."""
    histories = [project.history for project in projects]

    def without(skipped: int | None) -> RiskModel:
        seen = [history for index, history in enumerate(histories) if index != skipped]
        model = fit_model(seen)
        return blend(model, prior, SHIPPED_WORTH / (SHIPPED_WORTH + len(seen))) if prior else model

    models, held, reach = [], 0, 0.0
    for index, history in enumerate(histories):
        logger.info("testing the fit", extra={"done": 0.2 + 0.8 * index / len(histories)})
        models.append(without(index))
        median, safe = np.quantile(forecast_finishes(history, models[-1]), [0.5, 0.8])
        held += bool(history.finish <= safe)
        reach = max(reach, float(median / history.starts[-1] - 1))
    evidence = (
        f"Fitted to {len(projects)} finished projects"
        + (CREDIT if all(DSLIB_NAME.match(p.table.name) for p in projects) else " of your own")
        + (f", with the shipped model counting as {SHIPPED_WORTH} more" if prior else "")
        + f". With each left out of the fit in turn, the 80% date held in {held} of {len(models)}."
    )
    return FittedModel(without(None), evidence, reach, tuple(left_out)), models
