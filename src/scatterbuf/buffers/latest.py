"""A control: everything as late as the due date allows."""

from scatterbuf.model.paths import latest_starts
from scatterbuf.model.problem import Problem, Schedule


def latest(problem: Problem) -> Schedule:
    starts = latest_starts(problem.network, problem.due_date)
    starts[0] = 0
    return Schedule(starts)
