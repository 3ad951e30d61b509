"""Hand-overs that would close a cycle, where a lead lets an activity end before its predecessor
starts.

A hand-over leads forwards in time. So every cycle has a path of links, between two activities that
hold resources, whose last activity ends before its first starts. An SF link rules that out.
"""

import numpy as np

from scatterbuf.flows.ledger import Ledger
from scatterbuf.model.paths import SHORTEST, longest_paths
from scatterbuf.model.project import Link, Project


class HandOverCycleError(Exception):
    """The schedule has no flow. Add `links` to the project, and schedule it again."""

    def __init__(self, links: list[Link]) -> None:
        super().__init__(f"a hand-over would close a cycle; add the links {links}")
        self.links = links


def links_against_cycles(project: Project) -> list[Link]:
    """With these links, no flow in any schedule of the project closes a cycle."""
    if not (project.may_start_early and project.demands.any()):
        return []
    paths, holds = longest_paths(project.network), project.demands.any(axis=1)
    may_end_before = (paths > SHORTEST) & (paths + project.durations[:, None] <= 0)
    pairs = np.argwhere(may_end_before & np.outer(holds, holds)).tolist()
    return [_ends_after_start(i, j) for j, i in pairs]


def _ends_after_start(pred: int, succ: int) -> Link:
    return Link(pred, succ, "SF", 1)


class Followers:
    """Who follows whom by links and hand-overs, while receivers are served in order of start."""

    def __init__(self, project: Project, ledger: Ledger) -> None:
        self.starts, self.finishes = ledger.starts, ledger.finishes
        # Per activity, its successors, and whether a link leads to each.
        self.arcs: list[dict[int, bool]] = [{} for _ in self.starts]
        for link in project.links:
            self.arcs[link.pred][link.succ] = True
        # The first start of an activity and all that follow it by links.
        self.soonest = list(self.starts)
        for i in project.network.order[::-1].tolist():
            self.soonest[i] = min([self.starts[i], *(self.soonest[j] for j in self.arcs[i])])

    def add_hand_over(self, donor: int, receiver: int) -> None:
        self.arcs[donor].setdefault(receiver, False)

    def exclude(self, receiver: int, donors: list[int]) -> list[int]:
        """The donors that do not follow the receiver."""
        reached_from, waiting = {receiver: receiver}, [receiver]
        while waiting:
            i = waiting.pop()
            for j in self.arcs[i]:
                if j not in reached_from and self.soonest[j] <= self.starts[receiver]:
                    reached_from[j] = i
                    waiting.append(j)
        if free := [donor for donor in donors if donor not in reached_from]:
            return free
        raise HandOverCycleError(self._backward_paths(reached_from, donors[0]))

    def _backward_paths(self, reached_from: dict[int, int], donor: int) -> list[Link]:
        links, first, last = [], donor, donor
        while True:
            before = reached_from[first]
            if before == first or not self.arcs[before][first]:
                if self.finishes[last] <= self.starts[first]:
                    links.append(_ends_after_start(first, last))
                if before == first:
                    return links
                last = before
            first = before
