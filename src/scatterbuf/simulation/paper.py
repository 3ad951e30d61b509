"""The protocol `paper`: serial generation over the baseline's list, never waiting for the plan.

Generation knows the realised durations, so an FF or SF link sets a start and stretches nothing.
"""

import numpy as np

from scatterbuf.model.arrays import Floats, Ints, Sample
from scatterbuf.model.generation.decoder import Decoder, decode, forward_decoder
from scatterbuf.model.network import Network
from scatterbuf.model.project import Project
from scatterbuf.support.kernels.jit import inner, kernel

# Beyond this mean duration it is quicker to walk from event to event than from step to step.
LONG_ACTIVITY = 100


def paper_starts(project: Project, order: Ints, durations: Sample, rounded: bool) -> Sample:
    network = project.network
    work = int(durations.sum(axis=0, dtype=np.float64).max())
    if rounded and work <= LONG_ACTIVITY * project.size:
        decoder = forward_decoder(project, spare=work + int(network.to_finish.sum()))
        return _by_time_steps(decoder, network, order, durations)
    return _by_events(network, order, project.demands, project.capacities, durations)


@kernel
def _by_time_steps(planned: Decoder, network: Network, order: Ints, durations: Sample) -> Sample:
    size, runs = durations.shape
    realised, length = np.empty(size, np.int64), np.empty_like(planned.length)
    _, first, pred, _, demand, guards, idle, free = planned
    decoder = Decoder(realised, first, pred, length, demand, guards, idle, free)
    release, starts = np.zeros(size, np.int64), np.zeros(size, np.int64)
    result = np.empty_like(durations)
    for run in range(runs):
        for j in range(size):
            realised[j] = int(durations[j, run])
        for arc in range(len(length)):
            length[arc] = network.from_finish[arc] * realised[pred[arc]] + network.offset[arc]
            if network.to_finish[arc]:
                length[arc] += network.to_finish[arc] - realised[network.succ[arc]]
        decode(decoder, order, release, starts)
        for j in range(size):
            result[j, run] = starts[j]
    return result


@kernel
def _by_events(
    network: Network, order: Ints, demands: Ints, capacities: Ints, durations: Sample
) -> Sample:
    """From times[e] until times[e + 1], free[e] units are free. The last time is infinity."""
    size, runs = durations.shape
    times = np.empty(2 * size + 2)
    free = np.empty((len(times), len(capacities)), np.int64)
    starts, result = np.empty(size), np.empty_like(durations)
    for run in range(runs):
        times[0], times[1], events = 0.0, np.inf, 2
        for resource in range(len(capacities)):
            free[0, resource] = capacities[resource]
        for j in order:
            start = 0.0
            for arc in range(network.first[j], network.first[j + 1]):
                i = network.pred[arc]
                length = network.from_finish[arc] * durations[i, run] + network.offset[arc]
                if network.to_finish[arc]:
                    length += network.to_finish[arc] - durations[j, run]
                start = max(start, starts[i] + length)
            if durations[j, run] > 0:
                start = _first_fit(times, free, demands[j], start, durations[j, run])
                events = _book(times, free, events, demands[j], start, start + durations[j, run])
            starts[j] = result[j, run] = start
    return result


@inner
def _first_fit(times: Floats, free: Ints, demand: Ints, start: float, duration: float) -> float:
    event = 0
    while times[event] < start + duration:
        for resource in range(len(demand)):
            if times[event + 1] > start and free[event, resource] < demand[resource]:
                start = times[event + 1]
        event += 1
    return start


@inner
def _book(times: Floats, free: Ints, events: int, demand: Ints, start: float, finish: float) -> int:
    for time in (start, finish):
        event = events
        while times[event - 1] > time:
            event -= 1
        if times[event - 1] < time:
            for later in range(events, event - 1, -1):
                times[later] = times[later - 1]
                for resource in range(len(demand)):
                    free[later, resource] = free[later - 1, resource]
            times[event] = time
            events += 1
    for event in range(events):
        if start <= times[event] < finish:
            for resource in range(len(demand)):
                free[event, resource] -= demand[resource]
    return events
