"""For whole-numbered durations: what it costs to delay any set of planned starts by one step.

In a run, a realised start then rises by one step if the set holds one of its sources, the planned
starts from which an unbroken chain of waits leads to it. So the sample folds into one charge per
group of sources. This is `optimal`'s knock-on with a single stair, on bit sets and with SIMD.
"""

from typing import NamedTuple

import numpy as np

from scatterbuf.buffers.exact.orders import Analysis
from scatterbuf.model.arrays import Floats, Ints, Numbers, Sample
from scatterbuf.support.kernels.jit import inner, summing
from scatterbuf.support.kernels.simd import aligned, lowest_bit

BLOCK = 256  # runs at a time, so that all rows stay in the cache


class Runs(NamedTuple):
    durations: Sample
    weights: Floats
    finishes: Sample
    """Activity by run of the block, like the next two."""
    sources: Numbers
    carried: Sample
    """The weight of an activity, and of those that have the same sources through it."""


def new_runs(durations: Sample, weights: Floats) -> Runs:
    size = len(weights)
    finishes, carried = (aligned(size, BLOCK, np.float32) for _ in range(2))
    sources = aligned(size, BLOCK, np.uint32 if size <= 32 else np.uint64)
    return Runs(durations, weights, finishes, sources, carried)


class Groups(NamedTuple):
    """The groups of two sources or more."""

    members: Ints
    charges: Floats
    used: Ints
    """The number of groups, in an array so that it can change."""
    slots: Numbers
    """A hash table from members to their group; 0 is empty, and group 0 is unused."""
    balances: Floats
    """Per activity, what it costs to delay it, apart from the groups."""


def new_groups(size: int, runs: int) -> Groups:
    most = size * (runs + size) + 2
    slots = np.zeros(1 << most.bit_length(), np.int32)
    return Groups(
        np.zeros(most, np.int64), np.zeros(most), np.ones(1, np.int64), slots, np.zeros(size)
    )


@inner
def add_group(groups: Groups, members: int | np.int64, charge: float) -> None:
    group = groups.used[0]
    groups.members[group], groups.charges[group] = members, charge
    groups.used[0] = group + 1


@inner
def _slot(groups: Groups, members: int | np.int64) -> np.uint64:
    """Where the group is or belongs. The first tries stay in a part that fits the cache."""
    slot = np.uint64(members) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(50)
    while True:
        slot &= np.uint64(len(groups.slots) - 1)
        group = np.uint64(groups.slots[slot])
        if groups.members[group] == members or group == 0:
            return slot
        slot = slot * np.uint64(5) + np.uint64(1)


@inner
def charge(runs: Runs, groups: Groups, analysis: Analysis, starts: Ints) -> float:
    """Fill the groups, and return the cost of `starts` over all runs."""
    size, total = runs.durations.shape
    groups.used[0], cost = 1, 0.0
    for j in range(size):
        groups.balances[j] = -total * runs.weights[j]
    # The first block comes last: it is a whole one, and stays in `finishes` for the branching.
    for first in range((total - 1) // BLOCK * BLOCK, -1, -BLOCK):
        count = min(BLOCK, total - first)
        for j in analysis.order:
            durations = runs.durations[j, first : first + count]
            cost += runs.weights[j] * _execute(runs, j, analysis.direct[j], starts[j], durations)
        for j in analysis.order[::-1]:
            groups.balances[j] += _carry_back(runs, j, analysis.direct[j], count)
            _charge_ties(runs, groups, j, count)
    for group in range(groups.used[0] - 1, 0, -1):
        groups.slots[_slot(groups, groups.members[group])] = 0
    return cost


@summing
def _execute(runs: Runs, j: int, preds: int, planned: int, durations: Sample) -> np.float32:
    times, sources, carried = runs.finishes[j], runs.sources[j], runs.carried[j]
    weight, start = np.float32(runs.weights[j]), np.float32(planned)
    for run in range(len(durations)):
        times[run], sources[run], carried[run] = start, 1 << j, weight
    while preds:
        i, preds = lowest_bit(preds), preds & preds - 1
        finishes, theirs = runs.finishes[i], runs.sources[i]
        for run in range(len(durations)):
            time, finish, own, other = times[run], finishes[run], sources[run], theirs[run]
            sources[run] = other if finish > time else own if finish < time else own | other
            times[run] = max(time, finish)
    delay = np.float32(0)
    for run in range(len(durations)):
        delay += times[run] - start
        times[run] += durations[run]
    return delay


@summing
def _carry_back(runs: Runs, j: int, preds: int, count: int) -> np.float32:
    """Pass j's weight to a predecessor with the same sources; return what j alone is source of."""
    sources, carried, nothing = runs.sources[j], runs.carried[j], np.float32(0)
    while preds:
        i, preds = lowest_bit(preds), preds & preds - 1
        theirs, taken = runs.sources[i], runs.carried[i]
        for run in range(count):
            weight = carried[run]
            passed = weight if sources[run] == theirs[run] else nothing
            carried[run] = weight - passed
            taken[run] += passed
    alone = nothing
    for run in range(count):
        weight = carried[run]
        kept = weight if np.int64(sources[run]) == 1 << j else nothing
        carried[run] = weight - kept
        alone += kept
    return alone


@inner
def _charge_ties(runs: Runs, groups: Groups, j: int, count: int) -> None:
    for first in range(0, count, 64):
        sources, carried, ties = runs.sources[j, first:], runs.carried[j, first:], 0
        for lane in range(min(64, count - first)):
            ties |= (carried[lane] > 0) << lane
        while ties:
            run, ties = np.uint64(lowest_bit(ties)), ties & ties - 1
            members = np.int64(sources[run])
            slot = _slot(groups, members)
            if groups.slots[slot]:
                groups.charges[np.uint64(groups.slots[slot])] += carried[run]
            else:
                groups.slots[slot] = groups.used[0]
                add_group(groups, members, carried[run])
