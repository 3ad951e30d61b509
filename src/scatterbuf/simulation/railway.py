"""The protocol `railway`: no activity starts before its planned start."""

import numpy as np

from scatterbuf.model.arrays import Ints, Sample
from scatterbuf.model.network import Network
from scatterbuf.support.jit import kernel


@kernel
def railway_starts(network: Network, planned: Ints, durations: Sample) -> Sample:
    """Realised starts on links plus flows. The end dummy does not wait: its row is the finish."""
    size, runs = durations.shape
    starts = np.empty_like(durations)
    for j in network.order:
        row, release = starts[j], np.float32(planned[j] if j < size - 1 else 0)
        for run in range(runs):
            row[run] = release
        for arc in range(network.first[j], network.first[j + 1]):
            before, duration = starts[network.pred[arc]], durations[network.pred[arc]]
            share, offset = np.float32(network.from_finish[arc]), np.float32(network.offset[arc])
            for run in range(runs):
                length = max(share * duration[run] + offset, np.float32(0))
                row[run] = max(row[run], before[run] + length)
    return starts
