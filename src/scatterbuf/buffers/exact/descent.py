"""The optimal buffers for a node's order: `optimal`'s steepest descent, for small projects.

The best set to delay comes from sharing each group's charge out among its members. If that can
cover all that each would gain by a delay, the starts are optimal; otherwise those that stay short
are the set.
"""

import numpy as np

from scatterbuf.buffers.exact.orders import STARTS, Analysis
from scatterbuf.buffers.exact.sources import Groups, Runs, add_group, charge
from scatterbuf.model.arrays import Floats, Ints
from scatterbuf.support.kernels.jit import inner, kernel
from scatterbuf.support.kernels.simd import lowest_bit

# Weights are carried in single precision: exact if whole, else right to this share of their sum.
NOISE = 1e-7


@kernel
def descend(
    runs: Runs, groups: Groups, analysis: Analysis, node: Ints, due_date: int, shares: Floats
) -> float:
    """Make the node's starts optimal, and return their mean cost. `shares` is scratch space."""
    starts, (size, total) = node[STARTS], runs.durations.shape
    _make_feasible(analysis, starts, due_date)
    everything = total * runs.weights.sum()
    holders, levels = np.empty(len(groups.members), np.int64), np.empty(size + 1, np.int64)
    while True:
        cost = charge(runs, groups, analysis, starts)
        _imply(groups, 0, size - 1, everything)
        _imply(groups, size - 1, 0, everything)
        for j in range(size):
            preds = analysis.direct[j]
            while preds:
                i, preds = lowest_bit(preds), preds & preds - 1
                if starts[i] + analysis.durations[i] == starts[j]:
                    _imply(groups, i, j, everything)
        delayed = _best_set(groups, shares, holders, levels, NOISE * everything)
        if delayed == 0 or delayed == (1 << size) - 1:
            return cost / total
        for j in range(size):  # to delay the start dummy is to advance all that stay behind
            starts[j] += (delayed >> j & 1) - (delayed & 1)


@inner
def _make_feasible(analysis: Analysis, starts: Ints, due_date: int) -> None:
    """Where the order has become stricter, both sides give way."""
    durations = analysis.durations
    for backwards in (True, False):
        for j in analysis.order[:: -1 if backwards else 1]:
            starts[j] = min(max(starts[j], analysis.earliest[j]), analysis.latest[j])
            preds = analysis.direct[j]
            while preds:
                i, preds = lowest_bit(preds), preds & preds - 1
                overlap = max(0, starts[i] + durations[i] - starts[j])
                if backwards:
                    starts[i] -= (overlap + 1) // 2
                else:
                    starts[j] += overlap
    starts[0], starts[-1] = 0, due_date


@inner
def _imply(groups: Groups, i: int, j: int, penalty: float) -> None:
    """Charge for delaying i without j."""
    add_group(groups, 1 << i | 1 << j, penalty)
    groups.balances[j] -= penalty


@inner
def _best_set(groups: Groups, shares: Floats, holders: Ints, levels: Ints, noise: float) -> int:
    """A preflow: those in deficit take shares from members that are nearer to a surplus."""
    balances, members, count = groups.balances, groups.members, groups.used[0]
    for group in range(count - 1, 0, -1):
        rest = members[group]
        neediest = lowest_bit(rest)
        while rest:
            j, rest = lowest_bit(rest), rest & rest - 1
            neediest = j if balances[j] < balances[neediest] else neediest
        holders[group], shares[group, neediest] = 1 << neediest, groups.charges[group]
        balances[neediest] += groups.charges[group]
    while True:
        reached = short = 0
        for j in range(len(balances)):
            reached |= (balances[j] > 0) << j
            short |= (balances[j] < -noise) << j
        depth, levels[0] = 0, reached
        while short & ~reached and levels[depth]:
            near = _sharing_with(members, holders, count, reached)
            depth += 1
            levels[depth], reached = near & ~reached, reached | near
        if not short & reached:
            return _short_side(members, holders, count, short)
        for level in range(depth, 0, -1):
            _take_shares(groups, shares, holders, levels[level], levels[level - 1])


@inner
def _sharing_with(known: Ints, keys: Ints, count: int, activities: int) -> int:
    """The union of `known` over the groups whose key holds one of the activities."""
    found = 0
    for group in range(1, count):
        found |= known[np.uint64(group)] if keys[np.uint64(group)] & activities else 0
    return found


@inner
def _short_side(members: Ints, holders: Ints, count: int, short: int) -> int:
    """Those in deficit, and all that they could take from."""
    known = 0
    while known != short:
        known, short = short, short | _sharing_with(holders, members, count, short)
    return short


@inner
def _take_shares(groups: Groups, shares: Floats, holders: Ints, takers: int, givers: int) -> None:
    balances = groups.balances
    for j in range(len(balances)):
        takers &= ~((balances[j] >= 0) << j)
    group = groups.used[0]
    while takers and group > 1:
        group -= 1
        while groups.members[group] & takers and holders[group] & givers:
            j, i = lowest_bit(groups.members[group] & takers), lowest_bit(holders[group] & givers)
            amount = min(-balances[j], shares[group, i])
            shares[group, j] = amount + (shares[group, j] if holders[group] >> j & 1 else 0.0)
            shares[group, i] -= amount
            balances[j] += amount
            balances[i] -= amount
            holders[group] = (holders[group] | 1 << j) & ~((shares[group, i] == 0) << i)
            takers &= ~((balances[j] >= 0) << j)
