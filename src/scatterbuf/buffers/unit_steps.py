"""What STC and UAS share: trying one unit of buffer at a time, the most exposed activity first."""

from typing import NamedTuple

import numpy as np

from scatterbuf.model.arrays import Flags, Floats, Ints
from scatterbuf.model.paths import latest_starts
from scatterbuf.model.problem import Problem
from scatterbuf.support.kernels.jit import inner

# A buffer must lower the total by this share, so that rounding errors never decide.
MIN_GAIN = 1e-9


class Steps(NamedTuple):
    """A schedule under trial. Arcs out of i are numbered from first[i] up to first[i + 1]."""

    first: Ints
    succ: Ints
    length: Ints
    latest: Ints
    starts: Ints
    scores: Floats
    """Each activity's weighted part of the measure that the method lowers."""
    ranking: Ints
    moved: Ints
    """The activities that the last `insert` moved; it returns how many."""
    is_moved: Flags


def new_steps(problem: Problem) -> Steps:
    network, size = problem.network, problem.project.size
    by_pred = np.argsort(network.pred, kind="stable")
    return Steps(
        first=np.searchsorted(network.pred[by_pred], np.arange(size + 1)),
        succ=network.succ[by_pred],
        length=network.length[by_pred],
        latest=latest_starts(network, problem.due_date),
        starts=problem.baseline.copy(),
        scores=np.zeros(size),
        ranking=np.arange(size),
        moved=np.zeros(size, dtype=np.int64),
        is_moved=np.zeros(size, dtype=np.bool_),
    )


@inner
def _urgency(steps: Steps, j: int) -> tuple[np.float32, int]:
    """Single precision, so that the order in which a score was summed breaks no tie."""
    return np.float32(steps.scores[j]), -j


@inner
def rank(steps: Steps) -> float:
    """Sort the ranking by falling score, then by number, and return the total score."""
    ranking, total = steps.ranking, 0.0
    for position in range(len(ranking)):  # an insertion sort, as one buffer changes little
        j = ranking[position]
        total += steps.scores[j]
        while position and _urgency(steps, j) > _urgency(steps, ranking[position - 1]):
            ranking[position] = ranking[position - 1]
            position -= 1
        ranking[position] = j
    return total


@inner
def insert(steps: Steps, activity: int, move_all: bool) -> int:
    """Delay the activity by one unit, with the successors that this forces or with all of them."""
    steps.moved[0], steps.is_moved[activity] = activity, True
    steps.starts[activity] += 1
    done, count = 0, 1
    while done < count:
        i = steps.moved[done]
        done += 1
        for arc in range(steps.first[i], steps.first[i + 1]):
            j = steps.succ[arc]
            forced = steps.starts[i] + steps.length[arc] > steps.starts[j]
            if (forced or move_all) and not steps.is_moved[j]:
                steps.moved[count], steps.is_moved[j] = j, True
                steps.starts[j] += 1
                count += 1
    return count


@inner
def settle(steps: Steps, count: int, keep: bool) -> None:
    """End a trial: keep its buffer, or take it out again."""
    for j in steps.moved[:count]:
        steps.is_moved[j] = False
        if not keep:
            steps.starts[j] -= 1
