"""What the actuals of a project say about the rest of it."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from scatterbuf.model.arrays import Flags, Floats
from scatterbuf.risk.quantiles import LEVELS, NODES, SCORES, WEIGHTS

ON_PLAN = 0.01
"""Durations that differ by less than this share count as equal."""
PERSISTENCE = 0.5
"""The correlation of the shared factor so far with that of the work to come."""
# No single task counts as rarer than this normal score, whatever its estimates said.
RAREST = 3.0
FACTORS = np.linspace(-4, 4, 41)


class Intervals(NamedTuple):
    """Per task, the normal scores between which its outcome lies."""

    low: Floats
    high: Floats

    @property
    def means(self) -> Floats:
        low, high = (np.exp(-(edge**2) / 2) / math.sqrt(2 * math.pi) for edge in self)
        return (low - high) / (ndtr(self.high) - ndtr(self.low))


def score_intervals(tables: Floats, spent: Floats, finished: Flags) -> Intervals:
    """A task that is still running is only known to take longer than it has."""
    edges = np.concatenate([[-np.inf], (SCORES[1:] + SCORES[:-1]) / 2, [np.inf]])
    below = (tables < spent[:, None] * (1 - ON_PLAN)).sum(axis=1)
    within = (tables <= spent[:, None] * (1 + ON_PLAN)).sum(axis=1)
    above = np.where(finished, np.maximum(within, below + 1), NODES).clip(max=NODES)
    return Intervals(np.minimum(edges[below], RAREST), np.maximum(edges[above], -RAREST))


def coming_factor(seen: Intervals, correlation: float) -> tuple[float, float]:
    """The mean and variance of the shared factor in the work that remains."""
    centres, own = math.sqrt(correlation) * FACTORS, math.sqrt(1 - correlation)
    low, high = (ndtr((edge[:, None] - centres) / own) for edge in seen)
    logs = np.log(np.maximum(high - low, 1e-300)).sum(axis=0) - FACTORS**2 / 2
    weights = np.exp(logs - logs.max())
    mean = np.average(FACTORS, weights=weights)
    variance = np.average((FACTORS - mean) ** 2, weights=weights)
    return float(PERSISTENCE * mean), float(1 - PERSISTENCE**2 * (1 - variance))


def given_factor(
    tables: Floats, loadings: Floats, mean: float, variance: float
) -> tuple[Floats, Floats]:
    """The tables and loadings that draw as if factor 0 had this mean and variance."""
    shared = loadings[:, 0]
    deviations = np.sqrt(1 - shared**2 * (1 - variance))
    moved = [
        np.interp(loading * mean + deviation * SCORES, SCORES, table)
        for table, loading, deviation in zip(tables, shared, deviations, strict=True)
    ]
    rescaled = loadings / deviations[:, None]
    rescaled[:, 0] *= math.sqrt(variance)
    return np.array(moved), rescaled


def earned_schedule(
    starts: Floats, finishes: Floats, work: Floats, done: float, now: float
) -> float:
    """When the plan would have had this much work done; of several such times, the nearest to now.

    Each task's work is spread evenly from its planned start to its finish (Lipke's measure).
    """
    rates = work / np.maximum(finishes - starts, 1e-6)
    times = np.concatenate([starts, np.maximum(finishes, starts + 1e-6)])
    order = times.argsort()
    times, pace = times[order], np.concatenate([rates, -rates])[order].cumsum().clip(min=0)
    planned = np.concatenate([[0], (pace[:-1] * np.diff(times)).cumsum()])
    first, last = np.interp(done + np.array([-1e-6, 1e-6]) * planned[-1], planned, times)
    return float(np.clip(now, first, last))


def with_drift(delays: Floats, gap: float, least: float) -> Floats:
    """The table of the delays plus a drift: from 0 to twice the gap, evenly, but at least `least`.

    The gap is how much later earned schedule puts the finish than the links and dates do.
    """
    drifts = np.maximum(least, 2 * gap * (np.arange(25) + 0.5) / 25)
    sums = np.add.outer(delays, drifts).ravel()
    order = sums.argsort()
    weights = np.repeat(WEIGHTS / len(drifts), len(drifts))[order]
    return np.interp(LEVELS, weights.cumsum() - weights / 2, sums[order])
