"""Best-first branch and bound over partial orders.

An arc never lowers the cost, so the optimal buffers on a partial order bound all its extensions.
A node's children each resolve one conflict by another arc, and ban the arcs of their elder
siblings, so that no order is met twice.
"""

import heapq
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from scatterbuf.buffers.exact.branching import branches
from scatterbuf.buffers.exact.descent import descend
from scatterbuf.buffers.exact.orders import (
    BANNED,
    BEFORE,
    MOST_ACTIVITIES,
    STARTS,
    conflicts,
    narrow,
    new_analysis,
)
from scatterbuf.buffers.exact.sources import BLOCK, new_groups, new_runs
from scatterbuf.buffers.optimal.descent import best_starts
from scatterbuf.flows.along_order import flow_along
from scatterbuf.model.arrays import Flags, Ints, Sample
from scatterbuf.model.flow import flow_network
from scatterbuf.model.network import Arc, build_network, precedence_matrix
from scatterbuf.model.paths import earliest_starts
from scatterbuf.model.problem import Problem, Schedule
from scatterbuf.simulation.railway import railway_run

MOST_CONFLICTS = 20_000
# Nodes times activities that take about a minute, with the quick descent and with `optimal`'s.
QUICK_BUDGET, GENERAL_BUDGET = 2_000_000, 200_000
# A node must promise this share less than the best known, or it is rounding noise.
TOLERANCE = 1e-9


class Node(NamedTuple):
    bound: float
    age: int
    """Of equal bounds the newest comes first."""
    rows: Ints
    arcs: list[list[int]]


class Tree:
    def __init__(self, problem: Problem, sample: Sample, best: Schedule) -> None:
        self.project, self.due_date, self.sample = problem.project, problem.due_date, sample
        self.best, self.open, self.ages = best, list[Node](), count(0, -1)
        network = self.project.network
        self.is_quick = problem.durations.model.rounded and not (
            network.offset.any() or network.to_finish.any() or not network.from_finish.all()
        )
        budget = QUICK_BUDGET if self.is_quick else GENERAL_BUDGET
        self.default_budget = budget // self.project.size
        self.unfinished = np.inf
        """The least bound of a node that was left with conflicts beyond MOST_CONFLICTS."""

    @property
    def cost(self) -> float:
        return self.best.sample_cost or 0.0

    def search(self, budget: int) -> float:
        """Improve `best`, and return the bound on all schedules."""
        project = self.project
        if project.size > MOST_ACTIVITIES:
            links_alone = best_starts(project.network, project.weights, self.sample, self.due_date)
            return min(self.cost, links_alone.bound)
        self._visit(self._root())
        while self.open and budget > 0 and self._is_promising(self.open[0].bound):
            _, _, rows, arcs = heapq.heappop(self.open)
            for i, j in arcs:
                child = rows.copy()
                child[BEFORE, j] |= 1 << i
                self._visit(child)
                rows[BANNED, i] |= 1 << j
            budget -= len(arcs)
        bound = min(self.unfinished, self.open[0].bound if self.open else np.inf)
        return bound if self._is_promising(bound) else self.cost

    def _is_promising(self, bound: float) -> bool:
        return bound < self.cost * (1 - TOLERANCE)

    def _root(self) -> Ints:
        project, size = self.project, self.project.size
        ordered = precedence_matrix(project.network)
        ordered[:-1, -1] = True
        sets = np.fromiter(islice(conflicts(project, ordered), MOST_CONFLICTS), dtype=np.int64)
        self.analysis = new_analysis(project.durations, sets)
        self.runs = new_runs(self.sample, project.weights)
        self.groups = new_groups(*self.sample.shape)
        self.shares = np.empty((len(self.groups.members), size))
        return np.array([(1 << np.arange(size)) @ ordered, np.zeros(size, int), self.best.starts])

    def _visit(self, rows: Ints) -> None:
        unresolved = narrow(self.analysis, rows, self.due_date)
        if unresolved < 0 or not self._is_promising(bound := self._bound(rows)):
            return
        if unresolved == 0:
            self._complete(rows, bound)
            return
        work = branches(self.analysis, unresolved, self.runs.finishes, self.sample)
        arcs = np.argwhere(work)[np.argsort(work[work > 0], kind="stable")].tolist()
        heapq.heappush(self.open, Node(bound, next(self.ages), rows, arcs))

    def _bound(self, rows: Ints) -> float:
        """Also leaves the best starts in the node, and some of their runs in `runs.finishes`."""
        if self.is_quick:
            return descend(self.runs, self.groups, self.analysis, rows, self.due_date, self.shares)
        project = self.project
        arcs = (Arc(i, j) for i, j in np.argwhere(_matrix(self.analysis.direct)).tolist())
        try:
            network = build_network(project.durations, (*project.arcs, *arcs))
        except ValueError:  # a cycle through a link that puts nothing in order
            return np.inf
        if earliest_starts(network, np.zeros_like(project.durations))[-1] > self.due_date:
            return np.inf
        found = best_starts(network, project.weights, self.sample, self.due_date, rows[STARTS])
        rows[STARTS] = found.starts
        starts, durations = railway_run(network, found.starts, self.sample[:, :BLOCK].copy())
        self.runs.finishes[:, : starts.shape[1]] = starts + durations
        return found.cost

    def _complete(self, rows: Ints, bound: float) -> None:
        project = self.project
        transfers = flow_along(project, _matrix(rows[BEFORE]))
        if transfers is None:
            self.unfinished = min(self.unfinished, bound)
            return
        network = flow_network(project, transfers)
        found = best_starts(network, project.weights, self.sample, self.due_date, rows[STARTS])
        if found.cost < self.cost:
            self.best = Schedule(found.starts, transfers, found.cost)


def _matrix(before: Ints) -> Flags:
    """At [i, j], whether i is in before[j]."""
    return before >> np.arange(len(before))[:, None] & 1 == 1
