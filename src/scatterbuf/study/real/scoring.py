"""Scores per project, and intervals for their means."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from scatterbuf.model.arrays import Floats
from scatterbuf.risk.scores import crps

LEVELS = {"p50": 0.5, "p80": 0.8, "p90": 0.9}
RESAMPLES = 4000
# Simulated finishes are in single precision, and many projects end exactly as planned.
TOLERANCE = 1e-6


class Estimate(NamedTuple):
    """With its 95 % interval."""

    value: float
    low: float
    high: float


def with_reference_class(forecasts: pd.DataFrame) -> pd.DataFrame:
    """Add the forecast that a project overruns its plan as the others overran theirs."""
    frames = [forecasts]
    for _, rows in forecasts[forecasts.model == "fitted"].groupby("moment"):
        others = [np.delete(rows.outcome, index) for index in range(len(rows))]
        frames.append(rows.assign(model="reference", finishes=others))
    return pd.concat(frames, ignore_index=True)


def scored(forecasts: pd.DataFrame) -> pd.DataFrame:
    """Whether each percentile was met, the CRPS, and the error of the median."""
    scores = []
    for finishes, outcome in zip(forecasts.finishes, forecasts.outcome, strict=True):
        said = np.quantile(finishes, list(LEVELS.values()))
        scores.append(
            dict(zip(LEVELS, outcome <= said + TOLERANCE, strict=True))
            | {
                "crps": crps(np.array([finishes]), np.array([outcome]))[0],
                "error": abs(said[0] - outcome),
                "single": len(finishes) == 1,
            }
        )
    return forecasts.assign(**pd.DataFrame(scores, index=forecasts.index))


def mean_of(values: Floats) -> Estimate:
    """By resampling the projects."""
    return _estimate(np.mean(values), _resampled_means(values))


def change(values: Floats, base: Floats) -> Estimate:
    """Of the mean, as a share of the base's. Both are per project, and resampled together."""
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = _resampled_means(values) / _resampled_means(base)
        return _estimate(np.mean(values) / np.mean(base) - 1, ratios - 1)


def _resampled_means(values: Floats) -> Floats:
    picks = np.random.default_rng(0).integers(len(values), size=(RESAMPLES, len(values)))
    return np.asarray(values, dtype=np.float64)[picks].mean(axis=1)


def _estimate(value: float | np.floating, resampled: Floats) -> Estimate:
    return Estimate(
        float(value), *np.quantile(resampled, [0.025, 0.975], method="nearest").tolist()
    )
