"""What happens to a schedule on fresh draws. Times here are in grid steps."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from scatterbuf.model.arrays import Floats, Sample
from scatterbuf.model.paths import earliest_starts, latest_starts
from scatterbuf.model.streams import Streams
from scatterbuf.planner.plan.execution import Execution, Roles, Trial, batches
from scatterbuf.simulation.criticality import critical_runs
from scatterbuf.simulation.metrics import punctuality

RUNS, CRITICALITY_RUNS = 10_000, 2_000
CURVE_POINTS = 6


class Score(NamedTuple):
    """Per activity, with the end dummy planned at the due date; `finishes` are per run."""

    on_time: Floats
    delays: Floats
    finishes: Floats


class Scores(NamedTuple):
    buffered: Score
    unbuffered: Score
    criticality: Floats
    trade_off: dict[int, Score]
    """By due date."""


def score(buffered: Trial, unbuffered: Trial, roles: Roles, due: float, streams: Streams) -> Scores:
    """All plans meet the same random numbers."""
    plan, shared = buffered.execution, unbuffered.durations is buffered.durations
    others = {other: _fitted(plan, due, other) for other in _other_due_dates(plan, due)}
    cases = [(due, plan), *others.items(), *([(due, unbuffered.execution)] if shared else [])]

    def samples(trial: Trial) -> Iterator[Sample]:
        return batches(trial, streams.rng("evaluation"), RUNS, RUNS)

    parts, criticality = [], None
    for sample in samples(buffered):
        parts.append([_score(execution, roles, time, sample) for time, execution in cases])
        if criticality is None:
            few = np.ascontiguousarray(sample[:, :CRITICALITY_RUNS])
            criticality = critical_runs(plan.network, plan.awaited, few).mean(axis=1)
    scores = [_pooled(case) for case in zip(*parts, strict=True)]
    if not shared:
        bare = unbuffered.execution
        scores.append(_pooled([_score(bare, roles, due, sample) for sample in samples(unbuffered)]))
    assert criticality is not None
    own, *curve, without_buffers = scores
    return Scores(own, without_buffers, criticality, dict(zip(others, curve, strict=True)))


def _score(execution: Execution, roles: Roles, due: float, sample: Sample) -> Score:
    realised, planned = execution.run(sample), execution.starts.astype(np.float32)
    realised[roles.eager] = 0
    realised[roles.closing] = realised[-1]
    planned[roles.closing] = planned[-1] = due
    return Score(*punctuality(planned, realised), realised[-1].astype(np.float64))


def _pooled(parts: Sequence[Score]) -> Score:
    on_time, delays, finishes = zip(*parts, strict=True)
    runs = [len(batch) for batch in finishes]
    means = (np.average(column, axis=0, weights=runs) for column in (on_time, delays))
    return Score(next(means), next(means), np.concatenate(finishes))


def _other_due_dates(plan: Execution, due: float) -> Iterable[int]:
    tightest = int(earliest_starts(plan.network, np.zeros_like(plan.starts))[-1])
    loosest = max(1.5 * due - 0.5 * tightest, 1.15 * tightest)
    return {math.floor(other) for other in np.linspace(tightest, loosest, CURVE_POINTS)}


def _fitted(plan: Execution, due: float, other: int) -> Execution:
    """The plan stretched or squeezed to another due date."""
    stretched = np.rint(plan.starts * (other / (due or 1))).astype(np.int64)
    latest = latest_starts(plan.network, other)
    return plan._replace(starts=earliest_starts(plan.network, np.minimum(stretched, latest)))
