"""Which activities drive the finish under the protocol `railway`."""

import numpy as np

from scatterbuf.model.arrays import Flags, Ints, Sample
from scatterbuf.model.network import Network, arcs_into, arrivals
from scatterbuf.simulation.railway import railway_run


def critical_runs(network: Network, planned: Ints, durations: Sample) -> Flags:
    """Per activity and run, whether an unbroken chain of waits leads from it to the finish."""
    realised, stretched = railway_run(network, planned, durations)
    drives = start_drives, finish_drives = np.zeros((2, *realised.shape), dtype=np.bool_)
    start_drives[-1] = True
    for j in network.order[::-1]:
        start_drives[j] |= finish_drives[j] & (stretched[j] == durations[j])
        arcs = arcs_into(network, j)
        for arc, times in enumerate(arrivals(network, j, realised, stretched), arcs.start):
            if network.to_finish[arc]:
                driving = finish_drives[j] & (times - realised[j] >= stretched[j])
            else:
                driving = start_drives[j] & (times >= realised[j])
            drives[network.from_finish[arc], network.pred[arc]] |= driving
    return start_drives | finish_drives
