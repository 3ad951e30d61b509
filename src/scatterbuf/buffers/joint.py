"""A search over order, flows and buffers together, finished with the optimal buffers."""

import numpy as np

from scatterbuf.model.arrays import Ints
from scatterbuf.model.dice import new_dice
from scatterbuf.model.flow import Transfers, flow_network
from scatterbuf.model.problem import Problem, Schedule
from scatterbuf.search.annealing import anneal
from scatterbuf.search.descent import best_starts
from scatterbuf.search.repair import new_repairer
from scatterbuf.search.state import (
    STARTS,
    last_transfers,
    new_candidate,
    new_inputs,
    new_outcomes,
    new_stock,
)

EVALUATIONS_PER_ACTIVITY, MOST_EVALUATIONS = 4000, 300_000
STAGES, MOST_WALKERS = 20, 6
HOT, COLD = 1.5, 0.025
# Each stage draws a new sample, so the walk cannot learn one by heart. Fine moves need more runs.
FIRST_RUNS, LAST_RUNS = 192, 512


def joint(problem: Problem, *, evaluations: int | None = None, runs: int = 2000) -> Schedule:
    """Never worse on the training sample than `optimal`, whose result it returns otherwise."""
    project, due_date = problem.project, problem.due_date
    if evaluations is None:
        evaluations = min(EVALUATIONS_PER_ACTIVITY * project.size, MOST_EVALUATIONS)
    rng = problem.streams.rng("training")
    sample = problem.durations.draw_stratified(rng, runs)
    given = best_starts(problem.network, project.weights, sample, due_date)
    if given.cost > 0:
        starts, transfers = _search(problem, given.starts, evaluations, rng)
        network = flow_network(project, transfers)
        found = best_starts(network, project.weights, sample, due_date, starts)
        if found.cost < given.cost:
            return Schedule(found.starts, transfers, found.cost, found.bound)
    return Schedule(given.starts, problem.transfers, given.cost, given.bound)


def _search(
    problem: Problem, starts: Ints, evaluations: int, rng: np.random.Generator
) -> tuple[Ints, Transfers]:
    """Several walkers cool side by side, and the worst drop out until one is left."""
    project, size = problem.project, problem.project.size
    dice = new_dice(problem.streams.rng("search"))
    repairer, stock = new_repairer(project, problem.due_date), new_stock(project)
    # A budget that is small for the project goes to one walker, which melts less of the plan.
    walkers = min(max(evaluations // (20 * size**2), 1), MOST_WALKERS)
    hot = HOT * min(max(evaluations / (2000 * size), 0.03), 1)
    candidates = [new_candidate(project, starts) for _ in range(walkers)]
    survivors = np.linspace(walkers, 1, STAGES).round().astype(int)
    trials = int(evaluations // survivors.sum())
    samples = 64 * (np.geomspace(FIRST_RUNS, LAST_RUNS, STAGES) / 64).round().astype(int)
    for heat, count, runs in zip(np.geomspace(hot, COLD, STAGES), survivors, samples, strict=True):
        inputs = new_inputs(project, problem.durations.draw_stratified(rng, runs))
        costs = [
            anneal(inputs, new_outcomes(size, runs), stock, repairer, candidate, dice, trials, heat)
            for candidate in candidates[:count]
        ]
        candidates = [candidates[rank] for rank in np.argsort(costs, kind="stable")]
    return candidates[0][STARTS], last_transfers(stock)
