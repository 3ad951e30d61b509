"""A search over order, flows and buffers together, finished with the optimal buffers."""

from scatterbuf.buffers.joint.walkers import search_jointly
from scatterbuf.buffers.optimal.descent import best_starts
from scatterbuf.model.flow import flow_network
from scatterbuf.model.problem import Problem, Schedule

EVALUATIONS_PER_ACTIVITY, MOST_EVALUATIONS = 3500, 200_000


def joint(problem: Problem, *, evaluations: int | None = None, runs: int = 2000) -> Schedule:
    """Never worse on the training sample than `optimal`, whose result it returns otherwise."""
    project, due_date = problem.project, problem.due_date
    if evaluations is None:
        evaluations = min(EVALUATIONS_PER_ACTIVITY * project.size, MOST_EVALUATIONS)
    rng = problem.streams.rng("training")
    sample = problem.durations.draw_stratified(rng, runs)
    given = best_starts(problem.network, project.weights, sample, due_date)
    if given.cost > 0:
        starts, transfers = search_jointly(problem, given.starts, evaluations, rng)
        network = flow_network(project, transfers)
        found = best_starts(network, project.weights, sample, due_date, starts)
        if found.cost < given.cost:
            return Schedule(found.starts, transfers, found.cost, found.bound)
    return Schedule(given.starts, problem.transfers, given.cost, given.bound)
