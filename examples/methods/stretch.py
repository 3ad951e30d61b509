from scatterbuf.model.paths import earliest_starts
from scatterbuf.model.problem import Problem, Schedule


def stretch(problem: Problem, *, share: float = 1.0) -> Schedule:
    makespan = int(problem.baseline[-1])
    room = int(share * (problem.due_date - makespan))
    wished = problem.baseline + problem.baseline * room // max(makespan, 1)
    return Schedule(earliest_starts(problem.network, wished))
