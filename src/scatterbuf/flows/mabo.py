"""MABO: myopic activity-based optimisation, after Deblaere, Demeulemeester, Herroelen and Van de
Vonder (2007)."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from scatterbuf.flows.ledger import Ledger
from scatterbuf.model.arrays import Ints
from scatterbuf.model.durations import DurationModel, Durations
from scatterbuf.model.flow import Transfers
from scatterbuf.model.network import Arc, Network, build_network, precedence_matrix
from scatterbuf.model.project import Project
from scatterbuf.model.streams import Streams
from scatterbuf.simulation.metrics import measure, punctuality
from scatterbuf.simulation.railway import railway_starts

# Sets of donors that are simulated for one activity; those that finish first come first.
MOST_SETS = 100


def mabo(
    project: Project,
    starts: Ints,
    streams: Streams | None = None,
    *,
    sigma: float = 0.3,
    runs: int = 200,
) -> Transfers:
    """In order of start, each activity takes from its predecessors. If they have too little, it
    gets the minimal set of further donors that gives the least simulated cost so far."""
    rng = (streams or Streams(0, "", "")).rng("training")
    sample = Durations(project, DurationModel(sigma)).draw_stratified(rng, runs)
    ledger, arcs = Ledger(project, starts), [*project.arcs, *_unavoidable(project, starts)]

    def joined(donors: list[int], j: int) -> Network:
        return build_network(project.durations, [*arcs, *(Arc(i, j) for i in donors)])

    def cost(network: Network) -> float:
        return measure(starts, project.weights, railway_starts(network, starts, sample)).sc

    network = joined([], 0)
    ordered = precedence_matrix(network)
    delays = punctuality(starts.astype(np.float32), railway_starts(network, starts, sample))[1]
    for j in np.lexsort((-project.weights, -project.weights * delays, starts)).tolist():
        left = np.array(ledger.supplies, dtype=np.int64).reshape(-1, project.size).T
        missing = np.array([needs[j] for needs in ledger.needs]) - left[ordered[:, j]].sum(axis=0)
        if (missing > 0).any():
            others = {i for k in np.flatnonzero(missing > 0).tolist() for i in ledger.donors(j, k)}
            others -= set(np.flatnonzero(ordered[:, j]).tolist())
            sets = _covers(
                sorted(sorted(others), key=ledger.finishes.__getitem__), left, missing, []
            )
            donors = min(islice(sets, MOST_SETS), key=lambda donors: cost(joined(donors, j)))
            ordered = precedence_matrix(joined(donors, j))
            arcs += [Arc(i, j) for i in donors]
        # First from those with the fewest successors, then the latest: they can serve the fewest.
        successors = ordered.sum(axis=1).tolist()
        for k in range(len(project.capacities)):
            donors = [i for i in ledger.donors(j, k) if ordered[i, j]]
            for i in sorted(donors, key=lambda i: (successors[i], -ledger.finishes[i])):
                ledger.send(i, j, k)
    return ledger.transfers()


def _unavoidable(project: Project, starts: Ints) -> Iterator[Arc]:
    """From i to j, where j cannot be served without units that are still with i."""
    finishes, demands = starts + project.durations, project.demands
    for j in np.flatnonzero(demands.any(axis=1)).tolist():
        at_work = (starts < starts[j]) & (starts[j] < finishes)
        spare = project.capacities - demands[at_work].sum(axis=0) - demands[j]
        for i in np.flatnonzero(finishes <= starts[j]).tolist():
            between = (finishes[i] <= starts) & (starts < starts[j])
            if ((demands[i] - demands[between].sum(axis=0) > spare) & (demands[j] > 0)).any():
                yield Arc(i, j)


def _covers(donors: list[int], left: Ints, missing: Ints, chosen: list[int]) -> Iterator[list[int]]:
    """The sets that cover what is missing, and none of whose donors can be spared."""
    if (missing <= 0).all():
        if all((missing + left[i] > 0).any() for i in chosen):
            yield chosen
        return
    for place, i in enumerate(donors):
        if (left[donors[place:]].sum(axis=0) < missing).any():
            return
        if left[i, missing > 0].any():
            yield from _covers(donors[place + 1 :], left, missing - left[i], [*chosen, i])
