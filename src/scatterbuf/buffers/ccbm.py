"""CC/BM: critical chain with feeding buffers and one project buffer."""

import math

import numpy as np

from scatterbuf.model.network import Network
from scatterbuf.model.paths import earliest_starts
from scatterbuf.model.problem import Problem, Schedule


def ccbm(problem: Problem, *, deviations: float = 2.0) -> Schedule:
    """Keep the critical chain tight, and start the rest as late as the feeding buffers allow.

    A feeding buffer is `deviations` standard deviations of the path that feeds (the root square
    error rule), cut short where it would move the chain. All time between the chain's end and
    the due date is the project buffer. The flow arcs keep the result within the capacities.
    """
    network = problem.network
    earliest = earliest_starts(network, np.zeros_like(problem.baseline)).tolist()
    drivers = _drivers(network, earliest)
    chain = {activity := len(earliest) - 1}
    while activity:
        chain.add(activity := drivers[activity])

    variance = [0.0] * len(earliest)
    for j in network.order.tolist():
        if j not in chain:
            variance[j] = variance[drivers[j]] + problem.durations.variances[j]

    starts = [earliest[j] if j in chain else earliest[-1] for j in range(len(earliest))]
    for j in network.order[::-1].tolist():
        for arc in range(network.first[j], network.first[j + 1]):
            i = network.pred[arc]
            buffer = math.ceil(deviations * math.sqrt(variance[i])) if j in chain else 0
            starts[i] = max(earliest[i], min(starts[i], starts[j] - network.length[arc] - buffer))
    return Schedule(np.array(starts))


def _drivers(network: Network, earliest: list[int]) -> list[int]:
    """Per activity, the lowest-numbered predecessor that sets its earliest start."""
    drivers = [0] * len(earliest)
    arcs = zip(network.pred.tolist(), network.succ.tolist(), network.length.tolist(), strict=True)
    for i, j, length in reversed(list(arcs)):
        if earliest[i] + length == earliest[j]:
            drivers[j] = i
    return drivers
