"""Random activity durations: their moments, draws and tail probabilities."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from scatterbuf.model.arrays import Floats, Sample
from scatterbuf.model.distributions import FAMILIES, Constant, Distribution, Pert
from scatterbuf.model.project import Project

NEGLIGIBLE = 1e-12


@dataclass(frozen=True)
class DurationModel:
    """How durations vary around their planned values, for activities that do not say so."""

    sigma: float
    distribution: str = "lognormal"
    sigma_is: str = "log_scale"
    rounded: bool = True

    def deviation(self, mean: float, sigma: float) -> float:
        if self.sigma_is == "log_scale":
            return mean * float(np.sqrt(np.expm1(sigma**2)))
        return mean * sigma if self.sigma_is == "cv" else sigma


class Durations:
    """A duration model applied to a project."""

    def __init__(self, project: Project, model: DurationModel) -> None:
        self.model = model
        self.sigmas = np.where(np.isnan(project.sigmas), model.sigma, project.sigmas)
        rows = zip(
            project.durations.tolist(),
            self.sigmas.tolist(),
            project.estimates.tolist(),
            strict=True,
        )
        self.distributions = [self._distribution(*row) for row in rows]

    def _distribution(self, planned: int, sigma: float, estimates: list[float]) -> Distribution:
        low, mode, high = estimates
        if low < high:
            return Pert(low, mode, high)
        if low == high or planned == 0 or sigma == 0:  # NaN, for no estimates, equals nothing
            return Constant(planned)
        family = FAMILIES[self.model.distribution]
        return family(planned, self.model.deviation(planned, sigma))

    @cached_property
    def variances(self) -> Floats:
        """Before any rounding."""
        return np.array([distribution.variance for distribution in self.distributions])

    def draw(self, rng: np.random.Generator, runs: int) -> Sample:
        """Independent durations."""
        sample = np.empty((len(self.distributions), runs), dtype=np.float32)
        for row, distribution in zip(sample, self.distributions, strict=True):
            row[:] = distribution.draw(rng, runs)
        return self._realised(sample)

    def draw_stratified(self, rng: np.random.Generator, runs: int, strata_size: int = 9) -> Sample:
        """Durations that cover each activity's range evenly, like a Latin hypercube.

        A method that trains on these overfits less than on as many independent draws.
        """
        sample = np.empty((len(self.distributions), runs), dtype=np.float32)
        for row, distribution in zip(sample, self.distributions, strict=True):
            ranked = np.sort(distribution.draw(rng, runs * strata_size))
            row[:] = rng.permutation(ranked[strata_size // 2 :: strata_size])
        return self._realised(sample)

    def _realised(self, sample: Sample) -> Sample:
        return np.rint(sample, out=sample) if self.model.rounded else sample

    def tails(self, limit: int) -> list[Floats]:
        """Per activity, P(duration > t) for t = 0, 1, ..., until it is negligible or t > limit."""
        reach, rounded = 1 << int(limit).bit_length(), self.model.rounded
        return [_tail(each, rounded, reach)[: limit + 1] for each in self.distributions]


@lru_cache(maxsize=256)
def _tail(distribution: Distribution, rounded: bool, reach: int) -> Floats:
    tail = distribution.tail(np.arange(0.5 if rounded else 0.0, reach, dtype=np.float64))
    tail = tail[tail >= NEGLIGIBLE]
    tail.flags.writeable = False
    return tail
