"""The whole linear program behind the method `optimal`, for HiGHS."""

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from tests.plain import length


def full_lp(graph, sample, due_date, whole_starts=False):
    """A function that solves it. Variables: the planned starts, then each run's realised starts
    and finishes.
    """
    size, runs = sample.shape
    differences = [(arc[1], arc[0], length(arc, graph.planned)) for arc in graph.arcs]
    for run, durations in enumerate(sample.T.tolist(), 1):
        first = (2 * run - 1) * size
        differences += [(first + j, j, 0) for j in range(size)]
        differences += [(first + size + j, first + j, durations[j]) for j in range(size)]
        differences += [
            (first + size * (to_finish > 0) + j, first + size * from_finish + i, offset + to_finish)
            for i, j, from_finish, offset, to_finish in graph.arcs
        ]
    later, earlier, least = map(np.array, zip(*differences, strict=True))
    rows = np.arange(len(least))
    matrix = sparse.coo_array(
        (np.repeat([1.0, -1.0], len(rows)), (np.tile(rows, 2), np.r_[later, earlier]))
    )
    costs = np.r_[-np.array(graph.weights), np.tile(graph.weights + [0] * size, runs) / runs]
    low, high = np.zeros(len(costs)), np.full(len(costs), np.inf)
    high[0], low[size - 1], high[size - 1] = 0, due_date, due_date
    whole = (np.arange(len(costs)) < size) * whole_starts
    constraints = LinearConstraint(matrix.tocsr(), least, np.inf)
    options = {"mip_rel_gap": 0}
    return lambda: (
        milp(
            costs,
            constraints=constraints,
            bounds=Bounds(low, high),
            integrality=whole,
            options=options,
        ).fun
    )
