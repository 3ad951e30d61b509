"""A control: the baseline as it is."""

from scatterbuf.model.problem import Problem, Schedule


def none(problem: Problem) -> Schedule:
    return Schedule(problem.baseline)
