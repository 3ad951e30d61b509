"""MinEA: the fewest added arcs, by integer programming, after Deblaere, Demeulemeester, Herroelen
and Van de Vonder (2007)."""

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from scatterbuf.flows.along_order import flow_along
from scatterbuf.flows.chaining import chaining
from scatterbuf.model.arrays import Flags, Ints
from scatterbuf.model.flow import Transfers, added_arcs, supplies_and_needs
from scatterbuf.model.network import precedence_matrix
from scatterbuf.model.project import Project


def minea(project: Project, starts: Ints, *, nodes: int = 100) -> Transfers:
    """The best flow that HiGHS finds within so many nodes; never worse than `chaining`."""
    return fewest_arcs(project, starts, nodes)[0]


def fewest_arcs(project: Project, starts: Ints, nodes: int) -> tuple[Transfers, bool]:
    """The flow, and whether it is proven that none adds fewer arcs."""
    best = chaining(project, starts)
    if not added_arcs(project, best):
        return best, True
    ordered = precedence_matrix(project.network)
    chosen, is_proven = _solve(
        project, (starts + project.durations)[:, None] <= starts, ordered, nodes
    )
    # Demands of many digits can slip through the solver's tolerance; then there is no flow.
    found = flow_along(project, ordered | chosen)
    if found is None:
        return best, False
    return min(found, best, key=lambda flow: len(added_arcs(project, flow))), is_proven


def _solve(project: Project, in_time: Flags, ordered: Flags, nodes: int) -> tuple[Flags, bool]:
    """Variables: per pair and resource the share of the most that it can pass, then per pair that
    the links do not order whether it gets an arc."""
    size, resources = project.demands.shape
    supplies, needs = (
        units / np.maximum(1, project.capacities) for units in supplies_and_needs(project)
    )
    most = np.minimum(supplies[:, None], needs[None]) * in_time[:, :, None]
    donor, receiver, resource = np.nonzero(most)
    flows, is_new = np.arange(len(donor)), ~ordered[donor, receiver]
    pairs, pair_of = np.unique((donor * size + receiver)[is_new], return_inverse=True)
    count, links = len(flows) + len(pairs), np.arange(len(pair_of))

    rows = np.concatenate([donor, size + receiver]) * resources + np.tile(resource, 2)
    entries = np.tile(most[donor, receiver, resource], 2), (rows, np.tile(flows, 2))
    totals = np.concatenate([supplies, needs]).ravel()
    balance = LinearConstraint(sparse.csr_array(entries, (len(totals), count)), totals, totals)
    columns = np.concatenate([flows[is_new], len(flows) + pair_of])
    entries = np.repeat([1.0, -1.0], len(links)), (np.tile(links, 2), columns)
    needs_arc = LinearConstraint(sparse.csr_array(entries, (len(links), count)), -np.inf, 0)

    is_arc = (np.arange(count) >= len(flows)).astype(np.float64)
    result = milp(
        is_arc,
        constraints=[balance, needs_arc],
        integrality=is_arc,
        bounds=Bounds(0, 1),
        options={"node_limit": nodes},
    )
    chosen = np.zeros_like(ordered)
    if result.x is not None:
        chosen.flat[pairs[result.x[len(flows) :] > 0.5]] = True
    return chosen, result.status == 0
