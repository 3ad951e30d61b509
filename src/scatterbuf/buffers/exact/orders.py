"""Partial orders, and the sets of activities that they must not leave free to overlap.

A set of activities is the bits of one integer. A flow exists along an order exactly when every set
that exceeds a capacity has two members that the order puts one after the other.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from scatterbuf.model.arrays import Flags, Ints
from scatterbuf.model.project import Project
from scatterbuf.support.kernels.jit import inner, kernel
from scatterbuf.support.kernels.simd import lowest_bit

MOST_ACTIVITIES = 63
BEFORE, BANNED, STARTS = range(3)
"""The rows of a node. Per activity: those that finish before it, those that may never follow it,
and its planned start."""


def conflicts(project: Project, ordered: Flags) -> Iterator[int]:
    """The minimal sets that exceed a capacity and that `ordered` lets overlap."""
    demands, free = project.demands.tolist(), ~(ordered | ordered.T)

    def extend(members: list[int], left: list[int], others: list[int]) -> Iterator[int]:
        for place, j in enumerate(others):
            rest = [units - demand for units, demand in zip(left, demands[j], strict=True)]
            if min(rest) >= 0:
                further = [k for k in others[place + 1 :] if free[j, k]]
                yield from extend([*members, j], rest, further)
            elif all(min(map(int.__add__, rest, demands[i])) >= 0 for i in members):
                yield sum(1 << i for i in (*members, j))

    users = np.flatnonzero(project.demands.any(axis=1)).tolist()
    return extend([], project.capacities.tolist(), users)


class Analysis(NamedTuple):
    """What `narrow` finds out about a node. All but the first two are overwritten by each call."""

    durations: Ints
    conflicts: Ints
    unresolved: Ints
    """The conflicts that the node leaves open come first."""
    after: Ints
    direct: Ints
    """Per activity, those before it with none between."""
    allowed: Ints
    """Per activity, those that may yet be put after it."""
    order: Ints
    earliest: Ints
    latest: Ints


def new_analysis(durations: Ints, sets: Ints) -> Analysis:
    after, direct, allowed, order, earliest, latest = np.zeros((6, len(durations)), dtype=np.int64)
    return Analysis(durations, sets, sets.copy(), after, direct, allowed, order, earliest, latest)


@kernel
def narrow(analysis: Analysis, node: Ints, due_date: int) -> int:
    """Add to the node's order all that each way of resolving some conflict implies.

    Returns the number of conflicts left, or -1 if the node has no schedule.
    """
    before, after, unresolved = node[BEFORE], analysis.after, analysis.unresolved
    count, sets, changed = len(unresolved), analysis.conflicts, True
    while changed:
        if not (_close(analysis, node) and _find_windows(analysis, before, due_date)):
            return -1
        _find_allowed(analysis, node)
        left, changed = 0, False
        for index in range(count):
            members = rest = sets[index]
            ordered, receivers, always_before = 0, 0, -1
            while rest:
                i, rest = lowest_bit(rest), rest & rest - 1
                ordered |= after[i] & members
                receivers |= analysis.allowed[i] & members
                always_before &= before[i] | 1 << i if analysis.allowed[i] & members else -1
            if ordered:
                continue
            if not receivers:
                return -1
            unresolved[left], left, always_after = members, left + 1, -1
            while receivers:
                j, receivers = lowest_bit(receivers), receivers & receivers - 1
                always_after &= after[j] | 1 << j
            while always_after:
                j, always_after = lowest_bit(always_after), always_after & always_after - 1
                changed |= always_before & ~before[j] != 0
                before[j] |= always_before
        count, sets = left, unresolved
    return count


@inner
def _close(analysis: Analysis, node: Ints) -> bool:
    """Make the order transitive, list it, and say whether it is free of cycles and banned pairs."""
    before, size = node[BEFORE], node.shape[1]
    for k in range(size):
        via = before[k]
        for j in range(size):
            before[j] |= via & -(before[j] >> k & 1)
    for i in range(size):
        after = indirect = 0
        for j in range(size):
            after |= (before[j] >> i & 1) << j
            indirect |= before[j] & -(before[i] >> j & 1)
        if after & (node[BANNED, i] | 1 << i):
            return False
        analysis.after[i], analysis.direct[i] = after, before[i] & ~indirect
    listed = count = 0
    while count < size:
        for j in range(size):
            if not (listed >> j & 1 or before[j] & ~listed):
                analysis.order[count], listed, count = j, listed | 1 << j, count + 1
    return True


@inner
def _find_windows(analysis: Analysis, before: Ints, due_date: int) -> bool:
    durations, earliest, latest = analysis.durations, analysis.earliest, analysis.latest
    for j in analysis.order:
        start, latest[j] = 0, due_date - durations[j]
        for i in range(len(before)):
            start = max(start, (earliest[i] + durations[i]) * (before[j] >> i & 1))
        earliest[j] = start
    for j in analysis.order[::-1]:
        if earliest[j] > latest[j]:
            return False
        rest = analysis.direct[j]
        while rest:
            i, rest = lowest_bit(rest), rest & rest - 1
            latest[i] = min(latest[i], latest[j] - durations[i])
    return True


@inner
def _find_allowed(analysis: Analysis, node: Ints) -> None:
    """An arc is ruled out if it closes a cycle, misses the due date, or implies a banned pair."""
    before, allowed = node[BEFORE], analysis.allowed
    for i in analysis.order:
        ruled_out, finish = before[i] | 1 << i, analysis.earliest[i] + analysis.durations[i]
        for j in range(len(before)):
            ruled_out |= (before[j] | 1 << j) & -(node[BANNED, i] >> j & 1)
            ruled_out |= ~allowed[j] & -(before[i] >> j & 1)
            ruled_out |= (finish > analysis.latest[j]) << j
        allowed[i] = ~ruled_out
