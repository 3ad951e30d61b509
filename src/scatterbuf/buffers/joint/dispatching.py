"""The joint search for the protocol `dispatch`: annealing over planned starts alone.

A run under `dispatch` costs some forty times one under `railway`. So the walkers set out from good
schedules for `railway`, and a trial is dropped after the first block of runs that rules it out.
"""

from contextlib import suppress

import numpy as np

from scatterbuf.buffers.joint.annealing import STRIDE
from scatterbuf.buffers.joint.moves import change_starts
from scatterbuf.buffers.joint.repair import Repairer, new_repairer, repair
from scatterbuf.buffers.joint.walkers import SEEDING, short_orders
from scatterbuf.flows.chaining import chaining
from scatterbuf.flows.cycles import HandOverCycleError
from scatterbuf.model.arrays import Floats, Ints, Sample
from scatterbuf.model.generation.activity_lists import assign
from scatterbuf.model.problem import Problem, Schedule
from scatterbuf.simulation.dispatch import (
    BLOCK,
    Dispatcher,
    dispatch_block,
    dispatch_starts,
    in_blocks,
    new_dispatcher,
)
from scatterbuf.simulation.metrics import measure
from scatterbuf.support.kernels.jit import inner, kernel, summing
from scatterbuf.support.kernels.random_numbers import RandomState, random_state, uniform

STAGES, MOST_WALKERS = 20, 10
HOT, WARM, COLD = 2.0, 0.2, 0.02
# The shares of the evaluations that refine the plan for railway, and that look for other orders.
REFINING, EXPLORING = 0.1, 0.8
FIRST_BLOCKS, LAST_BLOCKS = 2, 24
# How far above its limit a trial may be after one block, as a share of the cost per activity.
DOUBT = 0.3


def best_for_dispatch(
    problem: Problem,
    plans: list[Schedule],
    sample: Sample,
    evaluations: int,
    rng: np.random.Generator,
) -> Schedule:
    """The best on the sample of the given plans, and of what walkers find from the first."""
    project = problem.project

    def scored(plan: Schedule) -> Schedule:
        realised = dispatch_starts(project, plan.starts, sample)
        return Schedule(
            plan.starts, plan.transfers, measure(plan.starts, project.weights, realised).sc
        )

    for starts in _search(problem, plans[0].starts, evaluations, rng):
        with suppress(HandOverCycleError):
            plans = [*plans, Schedule(starts, chaining(project, starts))]
    return min(map(scored, plans), key=lambda plan: plan.sample_cost or 0.0)


def _search(
    problem: Problem, starts: Ints, evaluations: int, rng: np.random.Generator
) -> list[Ints]:
    """Where resources are tight, the order for `railway` is best, and heat would lose it. Where
    many activities compete for ample ones, others do much better."""
    size, search_rng = problem.project.size, problem.streams.rng("search")
    found = [_cool(problem, [starts], int(REFINING * evaluations), WARM, rng)]
    if count := min(evaluations // (10 * size**2), MOST_WALKERS):
        others = short_orders(problem, count // 2, int(SEEDING * evaluations / count), search_rng)
        seeds = [*[starts] * (count - count // 2), *others]
        found.append(_cool(problem, seeds, int(EXPLORING * evaluations), HOT, rng))
    return found


def _cool(
    problem: Problem, seeds: list[Ints], evaluations: int, hot: float, rng: np.random.Generator
) -> Ints:
    """Walkers cool side by side, each stage on a new sample, and the worst drop out."""
    project = problem.project
    tools = new_dispatcher(project), new_repairer(project, problem.due_date), project.weights
    walkers = [np.array([project.activity_list(seed), seed]) for seed in seeds]
    survivors = (1 + (len(walkers) - 1) * np.linspace(1, 0, STAGES) ** 2).round().astype(int)
    trials, random = int(evaluations // survivors.sum()), random_state(rng)
    samples = BLOCK * np.geomspace(FIRST_BLOCKS, LAST_BLOCKS, STAGES).round().astype(int)
    for heat, alive, runs in zip(np.geomspace(hot, COLD, STAGES), survivors, samples, strict=True):
        blocks = in_blocks(problem.durations.draw_stratified(rng, runs))
        costs = [anneal_dispatch(*tools, blocks, w, random, trials, heat) for w in walkers[:alive]]
        walkers = [walkers[index] for index in np.argsort(costs, kind="stable")]
    return walkers[0][1]


@summing
def _block_cost(events: Sample, weights: Floats, starts: Ints) -> float:
    cost = 0.0
    for j in range(len(starts)):
        realised, planned, delay = events[2 * j], np.float32(starts[j]), 0.0
        for run in range(len(realised)):
            delay += float(max(realised[run] - planned, np.float32(0)))
        cost += weights[j] * delay
    return cost / BLOCK


@inner
def _race(
    dispatcher: Dispatcher,
    weights: Floats,
    blocks: Sample,
    starts: Ints,
    costs: Floats,
    slack: float,
) -> bool:
    """Whether the trial costs at most `slack` more than costs[0]; its own go into costs[1]."""
    excess, count = 0.0, len(blocks)
    for block in range(count):
        dispatch_block(dispatcher, starts, blocks[block])
        costs[1, block] = _block_cost(dispatcher.events, weights, starts)
        excess += costs[1, block] - costs[0, block]
        done = block + 1
        doubt = DOUBT * costs[0, block] / len(starts) * np.sqrt(1 / done - 1 / count)
        if excess / done > slack + doubt:
            return False
    return True


@kernel
def anneal_dispatch(
    dispatcher: Dispatcher,
    repairer: Repairer,
    weights: Floats,
    blocks: Sample,
    walker: Ints,
    random: RandomState,
    trials: int,
    heat: float,
) -> float:
    """Move the walker, an activity list and its starts, and return its mean cost on the way."""
    trial, costs = walker.copy(), np.zeros((2, len(blocks)))
    order, starts, durations = trial[0], trial[1], repairer.forward.durations
    size, stride, cost, total = len(starts), STRIDE * durations.mean(), 0.0, 0.0
    for number in range(trials + 1):
        slack, is_new = np.inf, number == 0  # the first round only scores the walker
        if number:
            assign(order, walker[0])
            assign(starts, walker[1])
            later = change_starts(random, durations, order, starts, stride)
            for j in range(size if repair(repairer, order, starts, later) else 0):
                is_new |= starts[j] != walker[1, j]
            slack = -cost * heat / size * np.log(1 - uniform(random))
        if is_new and _race(dispatcher, weights, blocks, starts, costs, slack):
            assign(walker[0], order)
            assign(walker[1], starts)
            cost = 0.0
            for block in range(len(blocks)):
                costs[0, block] = costs[1, block]
                cost += costs[1, block] / len(blocks)
        total += cost
    return total / (trials + 1)
