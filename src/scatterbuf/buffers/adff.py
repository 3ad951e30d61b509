"""ADFF: the adapted float factor, after Van de Vonder et al. (2005)."""

import numpy as np

from scatterbuf.buffers.rfdff import wished_starts
from scatterbuf.model.paths import earliest_starts, latest_starts
from scatterbuf.model.problem import Problem, Schedule


def adff(problem: Problem) -> Schedule:
    """RFDFF's float factors, as its authors define them, on the links alone.

    Resource conflicts are then repaired along the flows, as far back as the due date demands.
    """
    wished = wished_starts(problem, problem.project.network, True, "nearest", False)
    latest = latest_starts(problem.network, problem.due_date)
    return Schedule(earliest_starts(problem.network, np.minimum(wished, latest)))
