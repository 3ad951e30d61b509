"""What happens to a buffered schedule on fresh draws. Times here are in grid steps."""

import math
from typing import NamedTuple

import numpy as np

from scatterbuf.model.arrays import Floats, Ints, Sample
from scatterbuf.model.flow import flow_network
from scatterbuf.model.network import Network, arcs_into, arrivals
from scatterbuf.model.paths import earliest_starts, latest_starts
from scatterbuf.model.problem import Problem, Schedule
from scatterbuf.simulation.metrics import Metrics, measure, punctuality
from scatterbuf.simulation.railway import railway_starts

RUNS, FEW_RUNS = 10_000, 2_000
CURVE_POINTS = 6


class Score(NamedTuple):
    metrics: Metrics
    on_time: Floats
    delays: Floats
    finishes: Floats


class Scores(NamedTuple):
    buffered: Score
    unbuffered: Score
    criticality: Floats
    trade_off: dict[int, Metrics]
    """By due date."""


def score(problem: Problem, schedule: Schedule, due: float) -> Scores:
    weights, starts = problem.project.weights, schedule.starts
    network = flow_network(problem.project, schedule.transfers or ())
    sample = problem.durations.draw(problem.streams.rng("evaluation"), RUNS)
    few = np.ascontiguousarray(sample[:, :FEW_RUNS])
    return Scores(
        _score(network, weights, starts, due, sample),
        _score(problem.network, weights, problem.baseline, due, sample),
        _criticality(network, railway_starts(network, starts, few), few),
        {
            other: _score(network, weights, _fitted(network, starts, due, other), other, few)[0]
            for other in _other_due_dates(network, due)
        },
    )


def _score(network: Network, weights: Floats, starts: Ints, due: float, sample: Sample) -> Score:
    realised, planned = railway_starts(network, starts, sample), np.append(starts[:-1], due)
    on_time, delays = punctuality(planned.astype(np.float32), realised)
    finishes = realised[-1].astype(np.float64)
    return Score(measure(planned, weights, realised), on_time, delays, finishes)


def _other_due_dates(network: Network, due: float) -> set[int]:
    tightest = int(earliest_starts(network, np.zeros_like(network.order))[-1])
    loosest = max(1.5 * due - 0.5 * tightest, 1.15 * tightest)
    return {math.floor(other) for other in np.linspace(tightest, loosest, CURVE_POINTS)}


def _fitted(network: Network, starts: Ints, due: float, other: int) -> Ints:
    """The plan stretched or squeezed to another due date."""
    stretched = np.rint(starts * (other / (due or 1))).astype(np.int64)
    return earliest_starts(network, np.minimum(stretched, latest_starts(network, other)))


def _criticality(network: Network, realised: Sample, durations: Sample) -> Floats:
    """The share of runs in which a chain of waits leads from an activity to the finish."""
    critical = np.zeros(realised.shape, dtype=np.bool_)
    critical[-1] = True
    for j in network.order[::-1]:
        driving = critical[j] & (arrivals(network, j, realised, durations) >= realised[j])
        for pred, runs in zip(network.pred[arcs_into(network, j)], driving, strict=True):
            critical[pred] |= runs
    return critical.mean(axis=1)
