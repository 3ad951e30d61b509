"""MPRRA: resource allocation with maximum use of the precedence relations (Algorithm 1)."""

from collections import Counter, defaultdict

import numpy as np

from scatterbuf.flows.ledger import Ledger
from scatterbuf.model.arrays import Ints
from scatterbuf.model.flow import Transfers
from scatterbuf.model.project import Project

Pair = tuple[int, int]


def mprra(project: Project, starts: Ints) -> Transfers:
    ledger = Ledger(project, starts)
    stages: dict[int, list[Pair]] = defaultdict(list)
    for i, j, from_finish, offset, to_finish in sorted(set(project.arcs)):
        if from_finish and offset == to_finish == 0 and ledger.finishes[i] == starts[j]:
            stages[ledger.finishes[i]].append((i, j))
    for resource in range(len(project.capacities)):
        for pairs in stages.values():
            _saturate(ledger, resource, pairs)
        _balance(ledger, resource)
    return ledger.transfers()


def _saturate(ledger: Ledger, resource: int, pairs: list[Pair]) -> None:
    """Process 1: pass all that can be passed along one stage's zero-interval links."""
    supply, need = ledger.supplies[resource], ledger.needs[resource]
    idle_rounds, side = 0, 1  # receivers with a single sender first, then the reverse
    while idle_rounds < 2:
        pairs = [(i, j) for i, j in pairs if supply[i] and need[j]]
        partners = Counter(pair[side] for pair in pairs)
        single = [pair for pair in pairs if partners[pair[side]] == 1]
        for i, j in single:
            ledger.send(i, j, resource)
        idle_rounds, side = 0 if single else idle_rounds + 1, 1 - side
    if pairs:
        _maximum_flow(ledger, resource, pairs)


def _maximum_flow(ledger: Ledger, resource: int, pairs: list[Pair]) -> None:
    """Finish a stage in which everyone has two partners or more, where the paper stalls."""
    from scipy.sparse import csr_array  # slow to import, and rarely needed
    from scipy.sparse.csgraph import maximum_flow

    supply, need = ledger.supplies[resource], ledger.needs[resource]
    source, sink = len(supply), len(supply) + 1
    capacities = {(source, i): supply[i] for i, _ in pairs}
    capacities |= {(i, j): supply[i] for i, j in pairs}
    capacities |= {(j, sink): need[j] for _, j in pairs}
    ends = np.array(list(capacities), dtype=np.int32).T
    graph = csr_array((list(capacities.values()), ends), (sink + 1, sink + 1), dtype=np.int32)
    flow = maximum_flow(graph, source, sink).flow
    for i, j in pairs:
        ledger.send(i, j, resource, limit=int(flow[i, j]))


def _balance(ledger: Ledger, resource: int) -> None:
    """Process 2: senders in order of finish serve whoever is still short, in order of start."""
    senders = iter(sorted(ledger.order, key=ledger.finishes.__getitem__))
    sender = next(senders)
    for receiver in ledger.order:
        while ledger.needs[resource][receiver]:
            if not ledger.send(sender, receiver, resource):
                sender = next(senders)
