"""RFDFF: the resource flow-dependent float factor (section 3.1, Eq. 7)."""

import numpy as np

from scatterbuf.model.arrays import Ints
from scatterbuf.model.network import Network
from scatterbuf.model.paths import SHORTEST, earliest_starts, latest_starts, longest_paths
from scatterbuf.model.problem import Problem, Schedule

# Keeps a product that should be whole, such as 3 x 1/3, from rounding down to the number below.
TOLERANCE = 1e-9


def rfdff(
    problem: Problem,
    *,
    own_weight: bool = False,
    rounding: str = "down",
    zero_start_weights: bool = True,
) -> Schedule:
    """Delay each activity by the share of its float (alpha) that the weight before it (beta)
    has in the weight before and after it (beta + delta).

    The defaults are Eq. 7 as printed. Van de Vonder et al. count the activity's own weight, round
    to the nearest, and leave out the weights of activities that start at 0.
    """
    wished = wished_starts(problem, problem.network, own_weight, rounding, zero_start_weights)
    return Schedule(earliest_starts(problem.network, wished))


def wished_starts(
    problem: Problem, network: Network, own_weight: bool, rounding: str, zero_start_weights: bool
) -> Ints:
    baseline, weights = problem.baseline, problem.project.weights
    weights = weights if zero_start_weights else weights * (baseline > 0)
    follows = longest_paths(network) > SHORTEST
    np.fill_diagonal(follows, False)
    before = follows @ weights + (weights if own_weight else 0)
    around = before + weights @ follows
    share = np.divide(before, around, out=np.zeros_like(around), where=around > 0)
    room = latest_starts(network, problem.due_date) - baseline
    delays = np.floor(share * room + (0.5 if rounding == "nearest" else 0) + TOLERANCE)
    delays[baseline == 0] = 0
    return baseline + delays.astype(np.int64)
