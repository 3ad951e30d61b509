"""A flow that uses only given pairs of activities."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from scatterbuf.model.arrays import Flags
from scatterbuf.model.flow import Transfer, Transfers, supplies_and_needs
from scatterbuf.model.project import Project


def flow_along(project: Project, allowed: Flags) -> Transfers | None:
    """Transfers from i to j only where allowed[i, j]; None if that cannot meet all needs."""
    size, (supplies, needs) = project.size, supplies_and_needs(project)
    source, sink, everyone = 2 * size, 2 * size + 1, np.arange(size)
    donors, receivers = np.nonzero(allowed)
    tails = np.concatenate([np.full(size, source), donors, size + everyone])
    heads = np.concatenate([everyone, size + receivers, np.full(size, sink)])
    transfers = []
    for resource, (supply, need) in enumerate(zip(supplies.T, needs.T, strict=True)):
        capacities = np.concatenate([supply, supply[donors], need])
        graph = csr_array((capacities, (tails, heads)), (sink + 1, sink + 1), dtype=np.int32)
        flow = maximum_flow(graph, source, sink).flow[:size, size:source].toarray()
        if flow.sum() < need.sum():
            return None
        transfers += [
            Transfer(i, j, resource, int(flow[i, j])) for i, j in np.argwhere(flow).tolist()
        ]
    return tuple(sorted(transfers))
