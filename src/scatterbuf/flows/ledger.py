"""The bookkeeping that all flow methods share."""

from collections import Counter

from scatterbuf.model.arrays import Ints
from scatterbuf.model.flow import Transfer, Transfers, supplies_and_needs
from scatterbuf.model.project import MAX_CAPACITY, Project


class Ledger:
    """Per resource and activity, the units that are still to be sent and received."""

    def __init__(self, project: Project, starts: Ints) -> None:
        supplies, needs = supplies_and_needs(project)
        self.supplies: list[list[int]] = supplies.T.tolist()
        self.needs: list[list[int]] = needs.T.tolist()
        self.starts: list[int] = starts.tolist()
        self.finishes: list[int] = (starts + project.durations).tolist()
        self.order: list[int] = sorted(project.network.order.tolist(), key=self.starts.__getitem__)
        self._holders = [{0} if supply[0] else set() for supply in self.supplies]
        self._sent: Counter[tuple[int, int, int]] = Counter()

    def donors(self, receiver: int, resource: int) -> list[int]:
        """The activities served so far that have units left and finish in time, by number."""
        start = self.starts[receiver]
        return sorted(i for i in self._holders[resource] if self.finishes[i] <= start)

    def send(self, pred: int, succ: int, resource: int, limit: int = MAX_CAPACITY) -> int:
        """Pass as many units as one has and the other needs, and return how many."""
        units = min(self.supplies[resource][pred], self.needs[resource][succ], limit)
        if units:
            self.supplies[resource][pred] -= units
            self.needs[resource][succ] -= units
            self._sent[pred, succ, resource] += units
            if self.supplies[resource][succ]:
                self._holders[resource].add(succ)
            if not self.supplies[resource][pred]:
                self._holders[resource].discard(pred)
        return units

    def transfers(self) -> Transfers:
        return tuple(Transfer(*key, units) for key, units in sorted(self._sent.items()))
