"""Chaining after Policella et al. (2009): prefer donors that precede the receiver anyway."""

from scatterbuf.flows.cycles import Followers
from scatterbuf.flows.ledger import Ledger
from scatterbuf.model.arrays import Ints
from scatterbuf.model.flow import Transfers
from scatterbuf.model.network import arcs_into, finished_before
from scatterbuf.model.project import Project


def chaining(project: Project, starts: Ints) -> Transfers:
    """In order of start, each activity takes from its predecessors in links and flows so far.

    Among those the latest to finish goes first, since it can serve the fewest others. A new arc
    goes to the donor that covers most of what is missing, and among equals to the earliest.
    Raises `HandOverCycleError` if only a donor that must follow the receiver is left.
    """
    ledger, network = Ledger(project, starts), project.network
    before = finished_before(network)
    followers = Followers(project, ledger) if project.may_start_early else None
    for j in ledger.order:
        for pred in network.pred[arcs_into(network, j)].tolist():
            before[j] |= before[pred]
        before[j] |= 1  # the start dummy
        for resource, needs in enumerate(ledger.needs):
            while needs[j]:
                donors = ledger.donors(j, resource)
                donors = followers.exclude(j, donors) if followers else donors
                donor = _best_donor(ledger, donors, j, resource, before[j])
                if followers:
                    followers.add_hand_over(donor, j)
                ledger.send(donor, j, resource)
                before[j] |= before[donor] | 1 << donor
    return ledger.transfers()


def _best_donor(
    ledger: Ledger, donors: list[int], receiver: int, resource: int, before: int
) -> int:
    if preceding := [i for i in donors if before >> i & 1]:
        return max(preceding, key=ledger.finishes.__getitem__)
    supply, need = ledger.supplies[resource], ledger.needs[resource][receiver]
    return max(donors, key=lambda i: (min(supply[i], need), -ledger.finishes[i]))
