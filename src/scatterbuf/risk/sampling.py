"""Correlated durations with risk events, in the form that every buffering method takes."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from scatterbuf.model.arrays import Flags, Floats, Ints, Sample
from scatterbuf.model.durations import DurationModel, Durations
from scatterbuf.risk.quantiles import look_up

# Variances and tails are read off a stratified sample of this size.
MOMENT_RUNS = 2000


class Event(NamedTuple):
    probability: float
    impact: tuple[float, float, float]
    """Least, most likely and greatest, of a triangular distribution."""
    activities: Ints
    scales: Floats
    """Per activity hit, the time that one unit of impact adds."""


class Luck(NamedTuple):
    """All that is random in a set of runs, which are the columns."""

    own: Sample
    """Normal scores per activity, like `factors` per factor."""
    factors: Sample
    happens: Flags
    """Per event, like `impacts`."""
    impacts: Floats


class RiskDurations(Durations):
    """`tables` has each activity's quantiles, and `loadings` its weight on each common factor."""

    def __init__(self, tables: Floats, loadings: Floats, events: Sequence[Event] = ()) -> None:
        self.model = DurationModel(0.0, rounded=False)
        self.tables, self.loadings = tables.astype(np.float32), loadings.astype(np.float32)
        self.events = events
        self._own_share = np.sqrt(np.maximum(0, 1 - (self.loadings**2).sum(axis=1, keepdims=True)))

    def draw(self, rng: np.random.Generator, runs: int) -> Sample:
        luck = self.luck(rng, runs)
        return self.with_events(self.without_events(luck), luck)

    def draw_stratified(self, rng: np.random.Generator, runs: int, strata_size: int = 9) -> Sample:
        """A Latin hypercube that keeps the ranks, and so the correlations, of a plain draw."""
        luck, levels = self.luck(rng, runs), (np.arange(runs) + 0.5) / runs
        sample = self._scores(luck)
        np.put_along_axis(sample, sample.argsort(axis=1), ndtri(levels), axis=1)
        look_up(self.tables, sample)
        for happens, event in zip(luck.happens, self.events, strict=True):
            happens[:] = rng.permutation(levels) < event.probability
        return self.with_events(sample, luck)

    def luck(self, rng: np.random.Generator, runs: int) -> Luck:
        own, factors = (
            rng.standard_normal((rows, runs), dtype=np.float32) for rows in self.loadings.shape
        )
        chances = np.array([event.probability for event in self.events]).reshape(-1, 1)
        happens = rng.random((len(self.events), runs)) < chances
        impacts = np.empty(happens.shape)
        for row, (low, mode, high) in zip(impacts, (e.impact for e in self.events), strict=True):
            row[:] = rng.triangular(low, mode, high, runs) if low < high else low
        return Luck(own, factors, happens, impacts)

    def without_events(self, luck: Luck) -> Sample:
        sample = self._scores(luck)
        look_up(self.tables, sample)
        return sample

    def with_events(self, sample: Sample, luck: Luck) -> Sample:
        """Add the impacts to the sample, in place. No gain takes a duration below 0."""
        for event, impacts in zip(self.events, luck.happens * luck.impacts, strict=True):
            sample[event.activities] += np.outer(event.scales, impacts)
        return np.maximum(sample, 0, out=sample)

    def _scores(self, luck: Luck) -> Sample:
        scores = self._own_share * luck.own
        for loadings, factor in zip(self.loadings.T, luck.factors, strict=True):
            for j in np.flatnonzero(loadings):
                scores[j] += loadings[j] * factor
        return scores

    @cached_property
    def _ranked(self) -> Sample:
        return np.sort(self.draw_stratified(np.random.default_rng(0), MOMENT_RUNS), axis=1)

    @cached_property
    def variances(self) -> Floats:
        return self._ranked.var(axis=1, dtype=np.float64)

    def tails(self, limit: int) -> list[Floats]:
        times = (np.arange(min(limit + 1, np.ceil(row[-1]))) for row in self._ranked)
        return [
            1 - np.searchsorted(row, until, side="right") / MOMENT_RUNS
            for row, until in zip(self._ranked, times, strict=True)
        ]


def factor_loadings(size: int, shared: float, groups: Sequence[tuple[Ints, float]]) -> Floats:
    """Column 0 is the factor of all activities, and the others are the groups'.

    A group's factor adds what its correlation exceeds `shared` by. Where an activity's groups ask
    for more than all its variance, they are cut in proportion.
    """
    shares = np.zeros((size, len(groups)))
    for column, (members, correlation) in enumerate(groups):
        shares[members, column] = max(0.0, correlation - shared)
    asked = shares.sum(axis=1, keepdims=True)
    shares *= (1 - shared) / np.maximum(asked, 1 - shared)
    return np.sqrt(np.column_stack([np.full(size, shared), shares]))
