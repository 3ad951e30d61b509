"""Distributions of one duration.

SciPy is imported where a tail is asked for: most jobs only draw, and need not wait for it.
"""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cache, partial
from typing import Protocol

import numpy as np

from scatterbuf.model.arrays import Floats


class Distribution(Hashable, Protocol):
    @property
    def variance(self) -> float: ...

    def draw(self, rng: np.random.Generator, runs: int) -> Floats: ...

    def tail(self, times: Floats) -> Floats:
        """P(duration > time)."""


@dataclass(frozen=True)
class Constant:
    value: float
    variance: float = 0.0

    def draw(self, rng: np.random.Generator, runs: int) -> Floats:
        return np.full(runs, float(self.value))

    def tail(self, times: Floats) -> Floats:
        return (times < self.value).astype(np.float64)


@dataclass(frozen=True)
class _ByMoments:
    mean: float
    deviation: float

    @property
    def variance(self) -> float:
        return self.deviation**2


class Lognormal(_ByMoments):
    def _log_moments(self) -> tuple[float, float]:
        variance = math.log1p(self.variance / self.mean**2)
        return math.log(self.mean) - variance / 2, math.sqrt(variance)

    def draw(self, rng: np.random.Generator, runs: int) -> Floats:
        mean, deviation = self._log_moments()
        return np.exp(mean + deviation * rng.standard_normal(runs))

    def tail(self, times: Floats) -> Floats:
        from scipy.special import ndtr

        mean, deviation = self._log_moments()
        with np.errstate(divide="ignore"):
            return ndtr((mean - np.log(times)) / deviation)


class Gamma(_ByMoments):
    def draw(self, rng: np.random.Generator, runs: int) -> Floats:
        return rng.gamma(self.mean**2 / self.variance, self.variance / self.mean, runs)

    def tail(self, times: Floats) -> Floats:
        from scipy.special import gammaincc

        return gammaincc(self.mean**2 / self.variance, times * self.mean / self.variance)


@dataclass(frozen=True)
class _ThreePoint:
    low: float
    mode: float
    high: float

    @property
    def width(self) -> float:
        return self.high - self.low

    @property
    def peak(self) -> float:
        """The mode as a share of the range."""
        return (self.mode - self.low) / self.width

    def _share(self, times: Floats) -> Floats:
        return np.clip((times - self.low) / self.width, 0, 1)


class Pert(_ThreePoint):
    @property
    def mean(self) -> float:
        return (self.low + 4 * self.mode + self.high) / 6

    @property
    def variance(self) -> float:
        return (self.mean - self.low) * (self.high - self.mean) / 7

    def draw(self, rng: np.random.Generator, runs: int) -> Floats:
        return self.low + self.width * rng.beta(1 + 4 * self.peak, 5 - 4 * self.peak, runs)

    def tail(self, times: Floats) -> Floats:
        from scipy.special import betainc

        return betainc(5 - 4 * self.peak, 1 + 4 * self.peak, 1 - self._share(times))


class Triangular(_ThreePoint):
    @property
    def mean(self) -> float:
        return (self.low + self.mode + self.high) / 3

    @property
    def variance(self) -> float:
        return self.width**2 * (1 - self.peak + self.peak**2) / 18

    def draw(self, rng: np.random.Generator, runs: int) -> Floats:
        return rng.triangular(self.low, self.mode, self.high, runs)

    def tail(self, times: Floats) -> Floats:
        share = self._share(times)
        rising = share < self.peak
        tail = (1 - share) ** 2 / (1 - self.peak)
        tail[rising] = 1 - share[rising] ** 2 / self.peak
        return tail


@cache
def _bounded(family: type[Pert | Triangular], mean: float, deviation: float) -> Distribution:
    """The member with this mean and deviation whose mode lies a quarter into its range.

    Where that range would reach below 0 the mode moves left. With the mode at 0 no member is
    wider, so the deviation falls short: it stops at 0.71 (triangular) or 0.85 (PERT) of the mean.
    """
    for percent in range(25, -1, -1):
        unit = family(0, percent / 100, 1)
        width = deviation / math.sqrt(unit.variance)
        if width * unit.mean <= mean:
            break
    width = min(width, mean / unit.mean)
    low = max(0.0, mean - width * unit.mean)
    return family(low, low + width * unit.mode, low + width)


FAMILIES: dict[str, Callable[[float, float], Distribution]] = {
    "lognormal": Lognormal,
    "gamma": Gamma,
    "pert": partial(_bounded, Pert),
    "triangular": partial(_bounded, Triangular),
}
