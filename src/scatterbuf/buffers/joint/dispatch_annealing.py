"""Simulated annealing over planned starts, scored under the protocol `dispatch`.

A trial is simulated from its first change on, and dropped after the first block of runs that rules
it out.
"""

from typing import NamedTuple

import numpy as np

from scatterbuf.buffers.joint.annealing import STRIDE
from scatterbuf.buffers.joint.moves import change_starts
from scatterbuf.buffers.joint.repair import Repairer, repair
from scatterbuf.model.arrays import Floats, Ints, Sample
from scatterbuf.model.generation.activity_lists import assign
from scatterbuf.simulation.dispatch import (
    BLOCK,
    Dispatcher,
    dispatch_block,
    in_blocks,
    new_events,
    take_plan,
)
from scatterbuf.simulation.metrics import tally
from scatterbuf.support.kernels.jit import inner, kernel
from scatterbuf.support.kernels.random_numbers import RandomState, uniform

# How far above its limit a trial may be after one block, as a share of the cost per activity.
DOUBT = 0.3
NO_CHANGE = 2**60


class Track(NamedTuple):
    """A sample in blocks, and two sides with each block's results: a walker's and a trial's."""

    blocks: Sample
    events: Sample
    costs: Floats


def new_track(sample: Sample) -> Track:
    blocks = in_blocks(sample)
    count, size, _ = blocks.shape
    events = new_events(size, 2 * count).reshape(2, count, 2 * size, BLOCK)
    return Track(blocks, events, np.zeros((2, count)))


@inner
def _block_cost(events: Sample, weights: Floats, starts: Ints) -> float:
    cost = 0.0
    for j in range(len(starts)):
        cost += weights[j] * tally(np.float32(starts[j]), events[2 * j])[1]
    return cost / BLOCK


@inner
def _race(
    dispatcher: Dispatcher,
    weights: Floats,
    track: Track,
    side: int,
    starts: Ints,
    since: int,
    slack: float,
) -> bool:
    """Whether the trial costs at most `slack` more than the walker, from which it differs from the
    time `since` on. The walker's results are on `side`, and the trial's go on the other."""
    blocks, events, costs = track
    excess, count = 0.0, len(blocks)
    take_plan(dispatcher, starts)
    for block in range(count):
        times = events[1 - side, block]
        dispatch_block(dispatcher, starts, blocks[block], times, events[side, block], since)
        costs[1 - side, block] = _block_cost(times, weights, starts)
        excess += costs[1 - side, block] - costs[side, block]
        done = block + 1
        doubt = DOUBT * costs[side, block] / len(starts) * np.sqrt(1 / done - 1 / count)
        if excess / done > slack + doubt:
            return False
    return True


@kernel
def anneal_dispatch(
    dispatcher: Dispatcher,
    repairer: Repairer,
    weights: Floats,
    track: Track,
    walker: Ints,
    random: RandomState,
    trials: int,
    heat: float,
) -> None:
    """Move the walker, an activity list and its starts, at `heat` times the cost per activity."""
    trial, durations = walker.copy(), repairer.forward.durations
    order, starts = trial[0], trial[1]
    size, stride, side, cost = len(starts), STRIDE * durations.mean(), 0, 0.0
    for number in range(trials + 1):
        slack, since = np.inf, 0  # the first round only scores the walker
        if number:
            assign(order, walker[0])
            assign(starts, walker[1])
            later = change_starts(random, durations, order, starts, stride)
            since = NO_CHANGE
            if repair(repairer, order, starts, later):
                since = _first_change(starts, walker[1])
            slack = -cost * heat / size * np.log(1 - uniform(random))
        if since < NO_CHANGE and _race(dispatcher, weights, track, side, starts, since, slack):
            assign(walker[0], order)
            assign(walker[1], starts)
            side, cost = 1 - side, 0.0
            for block_cost in track.costs[side]:
                cost += block_cost / len(track.blocks)


@inner
def _first_change(starts: Ints, others: Ints) -> int:
    time = NO_CHANGE
    for j in range(len(starts)):
        time = min(time, starts[j], others[j]) if starts[j] != others[j] else time
    return time
