"""The serial schedule generation scheme on whole time steps.

Several resources share one 64-bit word per time step. Each field holds the free units under a
guard bit, so one subtraction tests them all: a field that falls short borrows its guard.
"""

from typing import NamedTuple

import numpy as np

from scatterbuf.model.arrays import Ints
from scatterbuf.model.project import Project
from scatterbuf.support.jit import inner, kernel


class Decoder(NamedTuple):
    """A project as `decode` reads it. Arcs into j are numbered from first[j] up to first[j + 1]."""

    durations: Ints
    first: Ints
    pred: Ints
    length: Ints
    demand: Ints
    """Packed, word by activity."""
    guards: Ints
    idle: Ints
    """Per word, a time step with nothing booked."""
    free: Ints
    """Word by time step. Scratch space, idle between calls."""


def forward_decoder(project: Project, spare: int = 0) -> Decoder:
    """A decoder with room for any schedule of the project, and `spare` more time steps."""
    network = project.network
    reach = project.durations.copy()
    np.maximum.at(reach, network.pred, network.length)
    demand, guards, idle = _pack(project)
    free = np.repeat(idle[:, None], reach.sum() + spare + 1, axis=1)
    return Decoder(
        project.durations, network.first, network.pred, network.length, demand, guards, idle, free
    )


def backward_decoder(project: Project, spare: int = 0) -> Decoder:
    """The same with time reversed: a start is the distance from the finish to the project's end."""
    network, durations = project.network, project.durations
    by_pred = np.argsort(network.pred, kind="stable")
    length = network.length + durations[network.succ] - durations[network.pred]
    # Reversed, an arc can reach further than forwards, by its successor's duration at most.
    return forward_decoder(project, spare + int(durations.sum()))._replace(
        first=np.searchsorted(network.pred[by_pred], np.arange(project.size + 1)),
        pred=network.succ[by_pred],
        length=length[by_pred],
    )


def _pack(project: Project) -> tuple[Ints, Ints, Ints]:
    demand, guards, idle = [np.zeros(project.size, dtype=np.int64)], [0], [0]
    shift = 0
    for resource, capacity in enumerate(project.capacities.tolist()):
        bits = capacity.bit_length()
        if shift + bits >= 63:
            demand.append(np.zeros(project.size, dtype=np.int64))
            guards.append(0)
            idle.append(0)
            shift = 0
        demand[-1] |= project.demands[:, resource] << shift
        guards[-1] |= 1 << (shift + bits)
        idle[-1] |= (1 << bits | capacity) << shift
        shift += bits + 1
    return np.array(demand), np.array(guards), np.array(idle)


@inner
def _first_fit(free: Ints, demand: int, guards: int, start: int, duration: int) -> int:
    """Scan the window from its end, so that a clash skips all the steps before it."""
    unchecked, time = start, start + duration - 1
    while time >= unchecked:
        # An unsigned index spares Numba's test for counting from the end.
        if (free[np.uint64(time)] - demand) & guards == guards:
            time -= 1
        else:
            unchecked, start = start + duration, time + 1
            time += duration
    return start


@inner
def _book(decoder: Decoder, activity: int, start: int) -> int:
    """Take the activity's resources at the first time from `start` on that has them."""
    duration, words = decoder.durations[activity], len(decoder.guards)
    word = agreed = 0
    while agreed < words:
        demand, fit = decoder.demand[word, activity], start
        if demand:
            fit = _first_fit(decoder.free[word], demand, decoder.guards[word], start, duration)
        agreed = agreed + 1 if fit == start else 1
        start, word = fit, word + 1 if word + 1 < words else 0
    for word in range(words):
        demand = decoder.demand[word, activity]
        if demand:
            for time in range(start, start + duration):
                decoder.free[word, np.uint64(time)] -= demand
    return start


@inner
def decode(decoder: Decoder, order: Ints, release: Ints, starts: Ints) -> int:
    """Start each activity of the list as early as its release, arcs and resources allow.

    Fills `starts` and returns the makespan.
    """
    makespan = 0
    for j in order:
        start = release[j]
        for arc in range(decoder.first[j], decoder.first[j + 1]):
            start = max(start, starts[decoder.pred[arc]] + decoder.length[arc])
        starts[j] = _book(decoder, j, start)
        makespan = max(makespan, starts[j] + decoder.durations[j])
    for word in range(len(decoder.guards)):
        idle = decoder.idle[word]
        for time in range(makespan):
            decoder.free[word, time] = idle
    return makespan


@kernel
def serial_schedules(decoder: Decoder, orders: Ints) -> Ints:
    """The starts for each row of activity lists."""
    starts, release = np.empty_like(orders), np.zeros(orders.shape[1], dtype=np.int64)
    for row in range(len(orders)):
        decode(decoder, orders[row], release, starts[row])
    return starts
