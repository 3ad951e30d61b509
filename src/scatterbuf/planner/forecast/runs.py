"""Simulated runs of the plan as it stands. Times are in steps."""

import logging
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from scatterbuf.model.arrays import Floats, Sample
from scatterbuf.model.paths import earliest_starts
from scatterbuf.planner.remaining.levelling import Levelled
from scatterbuf.planner.remaining.work import Remaining
from scatterbuf.planner.risk.assessment import Assessment
from scatterbuf.risk.model import chain_lengths, held_starts
from scatterbuf.risk.quantiles import SCORES
from scatterbuf.simulation.criticality import critical_runs
from scatterbuf.simulation.railway import railway_run

# Activities times runs. The first bounds the memory of a batch, the second that of the finishes
# that are kept of every task.
BATCH_CELLS, KEPT_CELLS = 10_000_000, 50_000_000

logger = logging.getLogger(__name__)


class Execution:
    """Each task starts as soon as its links, its hand-overs and its earliest date allow."""

    def __init__(self, work: Remaining, levelled: Levelled, risk: Assessment) -> None:
        self.network, self.risk = levelled.network, risk
        self.releases = held_starts(self.network, levelled.starts)
        ends = (levelled.starts + work.project.durations) * (chain_lengths(work.project) > 0)
        self.exposures = (ends / max(1, ends[-1])).astype(np.float32)[:, None]
        """The share of the project's own delay that has come by each activity's finish. None has
        for a milestone that waits for no work."""
        instant = self.network._replace(length=np.minimum(0, self.network.length))
        self.floors = earliest_starts(instant, work.holds).astype(np.float32)[:, None]
        """No gain takes work before a date that it must wait for."""

    def project_delays(self, rng: np.random.Generator, runs: int) -> Sample:
        scores = rng.standard_normal(runs)
        return np.interp(scores, SCORES, self.risk.project_delay).astype(np.float32)

    def finishes(self, durations: Sample, delays: Sample, rows: slice = slice(None)) -> Sample:
        """Per activity and run; the last row is the project's."""
        starts, stretched = railway_run(self.network, self.releases, durations)
        finishes = starts[rows]
        finishes += stretched[rows]
        finishes += self.exposures[rows] * delays
        return np.maximum(finishes, self.floors[rows], out=finishes)


class Runs(NamedTuple):
    project_finishes: Floats
    finishes: Sample
    """Per activity, in the first of the runs, or in all that memory allows."""
    criticality: Floats
    deviations: Floats
    """Of each activity's duration."""
    correlations: Floats
    """Of each activity's duration with the project's finish."""


def simulate(execution: Execution, rng: np.random.Generator, runs: int) -> Runs:
    size = len(execution.releases)
    kept = np.empty((size, min(runs, KEPT_CELLS // size)), dtype=np.float32)
    ends, critical, sums = np.empty(runs), np.zeros(size), np.zeros((3, size))
    for batch in _batches(runs, max(1, BATCH_CELLS // size)):
        logger.info("simulating the plan", extra={"done": 0.1 + 0.7 * batch.start / runs})
        count = batch.stop - batch.start
        durations = execution.risk.sampler.draw(rng, count)
        finishes = execution.finishes(durations, execution.project_delays(rng, count))
        ends[batch] = finishes[-1]
        kept[:, batch] = finishes[:, : kept[:, batch].shape[1]]
        critical += critical_runs(execution.network, execution.releases, durations).sum(axis=1)
        sums += [
            durations.sum(axis=1, dtype=np.float64),
            np.einsum("jr,jr->j", durations, durations, dtype=np.float64),
            np.einsum("jr,r->j", durations, ends[batch]),
        ]
    means, squares, products = sums / runs
    deviations = np.sqrt(np.maximum(0, squares - means**2))
    deviations[deviations < 1e-6 * means] = 0  # rounding error
    scale = deviations * ends.std()
    correlations = (products - means * ends.mean()) / np.where(scale > 0, scale, np.inf)
    return Runs(ends, kept, critical / runs, deviations, correlations.clip(-1, 1))


def _batches(runs: int, size: int) -> Iterator[slice]:
    return (slice(first, min(runs, first + size)) for first in range(0, runs, size))
