"""Longest paths through a network, by planned arc lengths."""

import numpy as np

from scatterbuf.model.arrays import Ints
from scatterbuf.model.network import Network
from scatterbuf.support.kernels.jit import kernel

NO_PATH = -(2**60)
SHORTEST = NO_PATH // 2
"""Any path is longer, and NO_PATH stays shorter whatever is added to it."""


@kernel
def earliest_starts(network: Network, release: Ints) -> Ints:
    """The earliest starts that keep every arc and are not before `release`."""
    starts = release.copy()
    for j in network.order:
        for arc in range(network.first[j], network.first[j + 1]):
            starts[j] = max(starts[j], starts[network.pred[arc]] + network.length[arc])
    return starts


@kernel
def latest_starts(network: Network, deadline: int) -> Ints:
    """The latest starts that keep every arc and end the project by `deadline`."""
    starts = np.full(len(network.order), deadline)
    for j in network.order[::-1]:
        for arc in range(network.first[j], network.first[j + 1]):
            i = network.pred[arc]
            starts[i] = min(starts[i], starts[j] - network.length[arc])
    return starts


@kernel
def longest_paths(network: Network) -> Ints:
    """At [j, i], the length of the longest path from i to j; below SHORTEST if there is none."""
    size = len(network.order)
    length = np.full((size, size), NO_PATH)
    for j in network.order:
        for arc in range(network.first[j], network.first[j + 1]):
            for i in range(size):
                via = length[network.pred[arc], i] + network.length[arc]
                length[j, i] = max(length[j, i], via)
        length[j, j] = 0
    return length
