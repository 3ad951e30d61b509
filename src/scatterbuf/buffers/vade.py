"""VADE: virtual activity duration extension (Van de Vonder, Demeulemeester and Herroelen 2008)."""

import numpy as np

from scatterbuf.model.arrays import Floats, Ints
from scatterbuf.model.network import Network
from scatterbuf.model.paths import earliest_starts
from scatterbuf.model.problem import Problem, Schedule
from scatterbuf.support.kernels.jit import kernel


def vade(problem: Problem) -> Schedule:
    """Lengthen, a unit at a time, the activity whose extension is smallest relative to its
    standard deviation, and stop before the earliest-start schedule misses the due date."""
    deviations = np.sqrt(problem.durations.variances)
    # Ties go to the larger deviation, then to the lower number.
    ranked = np.argsort(-deviations, kind="stable")[: np.count_nonzero(deviations)]
    durations = problem.project.durations
    return Schedule(_extend(problem.network, durations, deviations, ranked, problem.due_date))


@kernel
def _extend(
    network: Network, durations: Ints, deviations: Floats, ranked: Ints, due_date: int
) -> Ints:
    extensions, release = np.zeros_like(durations), np.zeros_like(durations)
    length = network.length.copy()
    order, first, pred, succ, from_finish, offset, to_finish, _ = network
    extended = Network(order, first, pred, succ, from_finish, offset, to_finish, length)
    starts = earliest_starts(extended, release)
    while len(ranked):
        chosen = ranked[0]
        for j in ranked:
            if extensions[j] * deviations[chosen] < extensions[chosen] * deviations[j] * (1 - 1e-9):
                chosen = j
        extensions[chosen] += 1
        for arc in range(len(length)):
            if pred[arc] == chosen and from_finish[arc]:
                length[arc] = durations[chosen] + extensions[chosen] + offset[arc]
        trial = earliest_starts(extended, release)
        if trial[-1] > due_date:
            break
        starts = trial
    return starts
