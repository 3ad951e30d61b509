"""Cutting the buffers that no run needs."""

import math

import numpy as np

from scatterbuf.model.arrays import Ints, Sample
from scatterbuf.model.network import Network, arcs_into, arrivals


def without_idle_buffers(network: Network, starts: Ints, sample: Sample) -> Ints:
    """Start each activity no later than every run of the sample is ready for it.

    More buffer than that gains nothing, so the optimum leaves it to chance; a planner would
    rather have the task done. The cost on the sample cannot rise.
    """
    starts, realised, stretched = starts.copy(), np.zeros_like(sample), sample.copy()
    for j in network.order[1:-1]:
        arcs = arcs_into(network, j)
        times, holds_finish = arrivals(network, j, realised, stretched), network.to_finish[arcs] > 0
        ready = times[~holds_finish].max(axis=0, initial=0)
        allowed = (starts[network.pred[arcs]] + network.length[arcs]).max()
        starts[j] = min(starts[j], max(allowed, math.ceil(ready.max())))
        realised[j] = np.maximum(ready, starts[j])
        for held in times[holds_finish]:
            stretched[j] = np.maximum(stretched[j], held - realised[j])
    return starts
