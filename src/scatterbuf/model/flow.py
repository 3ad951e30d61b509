"""Resource flows: which activity hands how many units to which."""

from collections.abc import Iterable
from typing import NamedTuple

from scatterbuf.model.arrays import Ints
from scatterbuf.model.network import Arc, Network, build_network, finished_before
from scatterbuf.model.project import Project


class Transfer(NamedTuple):
    pred: int
    succ: int
    resource: int
    units: int


Transfers = tuple[Transfer, ...]


def flow_network(project: Project, transfers: Iterable[Transfer]) -> Network:
    """The links plus a finish-to-start arc for every transfer."""
    arcs = (Arc(transfer.pred, transfer.succ) for transfer in transfers)
    return build_network(project.durations, (*project.arcs, *arcs))


def supplies_and_needs(project: Project) -> tuple[Ints, Ints]:
    """What each activity sends and receives of each resource (Eq. 4 and 5)."""
    supplies, needs = project.demands.copy(), project.demands.copy()
    supplies[0] = needs[-1] = project.capacities
    return supplies, needs


def added_arcs(project: Project, transfers: Iterable[Transfer]) -> set[tuple[int, int]]:
    """The pairs with a transfer that the links do not order already."""
    before = finished_before(project.network)
    return {(t.pred, t.succ) for t in transfers if t.pred and not before[t.succ] >> t.pred & 1}


def flexibility(network: Network) -> float:
    """The share of pairs of real activities that may overlap; 1 if there is no pair."""
    real = len(network.order) - 2
    pairs = real * (real - 1) // 2
    ordered = sum((before >> 1).bit_count() for before in finished_before(network)[1:-1])
    return 1 - ordered / pairs if pairs else 1.0
