"""The course of the joint search: temperatures, samples and walkers."""

import logging

import numpy as np

from scatterbuf.model.arrays import Ints
from scatterbuf.model.dice import new_dice
from scatterbuf.model.flow import Transfers
from scatterbuf.model.problem import Problem
from scatterbuf.search.annealing import anneal
from scatterbuf.search.repair import new_repairer
from scatterbuf.search.state import (
    STARTS,
    last_transfers,
    new_candidate,
    new_inputs,
    new_outcomes,
    new_stock,
)

STAGES, MOST_WALKERS = 20, 6
HOT, COLD = 1.5, 0.025
# Each stage draws a new sample, so the walk cannot learn one by heart. Fine moves need more runs.
FIRST_RUNS, LAST_RUNS = 192, 512

logger = logging.getLogger(__name__)


def search_jointly(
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
        logger.info("searching order and flows, at heat %.2f", heat)
        inputs = new_inputs(project, problem.durations.draw_stratified(rng, runs))
        costs = [
            anneal(inputs, new_outcomes(size, runs), stock, repairer, candidate, dice, trials, heat)
            for candidate in candidates[:count]
        ]
        candidates = [candidates[rank] for rank in np.argsort(costs, kind="stable")]
    return candidates[0][STARTS], last_transfers(stock)
