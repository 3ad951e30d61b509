"""Which conflict to branch on: the one that even its mildest resolutions make costly."""

import numpy as np

from scatterbuf.buffers.exact.orders import Analysis
from scatterbuf.model.arrays import Floats, Sample
from scatterbuf.support.kernels.jit import kernel, summing
from scatterbuf.support.kernels.simd import lowest_bit


@kernel
def branches(analysis: Analysis, count: int, finishes: Sample, durations: Sample) -> Floats:
    """At [i, j], the likely work below each arc that resolves the conflict with least in all.

    An arc is the more costly the longer it would have held its successor up in the given runs,
    and the less float it leaves. The exponents are empirical, and affect speed alone.
    """
    size, allowed = len(finishes), analysis.allowed
    work = np.zeros((size, size))
    chosen, least = 0, np.inf
    for members in analysis.unresolved[:count]:
        total, preds = 0.0, members
        while preds and total < least:
            i, preds = lowest_bit(preds), preds & preds - 1
            succs = members & allowed[i]
            while succs:
                j, succs = lowest_bit(succs), succs & succs - 1
                if work[i, j] == 0:
                    spare = analysis.latest[j] - analysis.earliest[i] - analysis.durations[i]
                    wait = _mean_wait(finishes[i], finishes[j], durations[j])
                    work[i, j] = (0.003 + wait / (1 + spare) ** 1.5) ** -0.8
                total += work[i, j]
        if total < least:
            chosen, least = members, total
    for i in range(size):
        for j in range(size):
            work[i, j] *= chosen >> i & (chosen & allowed[i]) >> j & 1
    return work


@summing
def _mean_wait(first: Sample, second: Sample, duration: Sample) -> float:
    total = np.float32(0)
    for run in range(min(len(first), len(duration))):
        total += max(first[run] - second[run] + duration[run], np.float32(0))
    return float(total) / min(len(first), len(duration))
