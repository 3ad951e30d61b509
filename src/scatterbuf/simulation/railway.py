"""The protocol `railway`: no activity starts before its planned start."""

import numpy as np

from scatterbuf.model.arrays import Ints, Sample
from scatterbuf.model.network import Network
from scatterbuf.support.kernels.jit import kernel


def railway_starts(network: Network, planned: Ints, durations: Sample) -> Sample:
    """Realised starts on links plus flows. The end dummy does not wait: its row is the finish."""
    return railway_run(network, planned, durations)[0]


def railway_run(network: Network, planned: Ints, durations: Sample) -> tuple[Sample, Sample]:
    """The realised starts, and the durations as stretched by FF and SF links."""
    stretched = durations.copy() if np.count_nonzero(network.to_finish) else durations
    starts = np.empty(durations.shape, dtype=np.float32)
    _run(network, planned, stretched, starts)
    return starts, stretched


@kernel
def _run(network: Network, planned: Ints, durations: Sample, starts: Sample) -> None:
    size, runs = durations.shape
    for j in network.order:
        row, own, release = starts[j], durations[j], np.float32(planned[j] if j < size - 1 else 0)
        for run in range(runs):
            row[run] = release
        for holds_finish in (False, True):
            for arc in range(network.first[j], network.first[j + 1]):
                if (network.to_finish[arc] > 0) != holds_finish:
                    continue
                before, duration = starts[network.pred[arc]], durations[network.pred[arc]]
                share = np.float32(network.from_finish[arc])
                lag = np.float32(network.offset[arc] + network.to_finish[arc])
                if holds_finish:
                    for run in range(runs):
                        held = before[run] + (share * duration[run] + lag)
                        own[run] = max(own[run], held - row[run])
                else:
                    for run in range(runs):
                        row[run] = max(row[run], before[run] + (share * duration[run] + lag))
