"""The protocol `dispatch`: planned starts hold, and resources go to whoever is waiting.

At each time the waiting activities are taken by planned start, then by number. Each starts if its
planned start has come, its links allow it and its demand fits. A lead counts once its predecessor
has started. An activity whose finish is held by a link frees its resources when its work is done.

A block of runs advances side by side, each to its own next event, so that all loops use SIMD.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scatterbuf.model.arrays import Flags, Ints, Sample
from scatterbuf.model.generation.decoder import pack_resources
from scatterbuf.model.network import run_arcs
from scatterbuf.model.project import Project
from scatterbuf.support.kernels.jit import inner, kernel
from scatterbuf.support.kernels.simd import aligned

BLOCK = 64
NEVER = np.float32(np.inf)
NOW, NEXT, FREED, READY, BEGUN = range(5)
"""The clocks of a run. NEXT is the first time at which another activity might start, and FREED the
first at which one at work ends."""

Words = NDArray[np.int32]


class Dispatcher(NamedTuple):
    """Arcs into j are numbered from first[j] up to first[j + 1]. Event 2j is the start of j, and
    2j + 1 the end of its work."""

    first: Ints
    source: Ints
    """An event."""
    lag: Sample
    demand: Words
    """Packed as for serial generation, word by activity."""
    guards: Words
    idle: Words
    order: Ints
    waits: Flags
    is_awaited: Flags
    """Per activity, whether one before it in the order has a link from it."""
    events: Sample
    """Event by run of the block: the result."""
    free: Words
    clocks: Sample


def new_dispatcher(project: Project) -> Dispatcher:
    pred, succ, from_finish, lag = np.array(run_arcs(project.network)).T[:4]
    demand, guards, idle = (words.astype(np.int32) for words in pack_resources(project, 31))
    return Dispatcher(
        first=np.searchsorted(succ, np.arange(project.size + 1)),
        source=2 * pred + from_finish,
        lag=lag.astype(np.float32),
        demand=demand,
        guards=guards,
        idle=idle,
        order=np.arange(project.size),
        waits=np.zeros(project.size, dtype=np.bool_),
        is_awaited=np.zeros(project.size, dtype=np.bool_),
        events=aligned(2 * project.size, BLOCK, np.float32),
        free=aligned(len(idle), BLOCK, np.int32),
        clocks=aligned(5, BLOCK, np.float32),
    )


def in_blocks(durations: Sample) -> Sample:
    """Block by activity by run. The last block is filled up with the first runs."""
    size, runs = durations.shape
    count = -(-runs // BLOCK)
    blocks = aligned(count * size, BLOCK, np.float32).reshape(count, size, BLOCK)
    filled = durations.take(np.arange(count * BLOCK), axis=1, mode="wrap")
    blocks[:] = filled.reshape(size, count, BLOCK).swapaxes(0, 1)
    return blocks


def dispatch_starts(project: Project, planned: Ints, durations: Sample) -> Sample:
    """Realised starts. The end dummy does not wait: its row is the finish."""
    blocks = in_blocks(durations)
    _replace_by_starts(new_dispatcher(project), planned, blocks)
    return np.ascontiguousarray(np.hstack(tuple(blocks))[:, : durations.shape[1]])


@kernel
def _replace_by_starts(dispatcher: Dispatcher, planned: Ints, blocks: Sample) -> None:
    for block in range(len(blocks)):
        dispatch_block(dispatcher, planned, blocks[block])
        for j in range(len(planned)):
            for run in range(BLOCK):
                blocks[block, j, run] = dispatcher.events[2 * j, run]


@inner
def dispatch_block(dispatcher: Dispatcher, planned: Ints, durations: Sample) -> None:
    """Execute one block of runs, and leave the times in `dispatcher.events`."""
    order, events, clocks = dispatcher.order, dispatcher.events, dispatcher.clocks
    end = len(order) - 1
    _sort(order, planned)
    for j in range(end):
        dispatcher.waits[j], dispatcher.is_awaited[j] = True, False
    for j in range(end):
        for arc in range(dispatcher.first[j], dispatcher.first[j + 1]):
            i = dispatcher.source[arc] >> 1
            dispatcher.is_awaited[i] |= (planned[i], i) > (planned[j], j)
    for event in range(len(events)):
        for run in range(BLOCK):
            events[event, run] = NEVER
    for run in range(BLOCK):
        clocks[NEXT, run] = 0
    # In every run, the list is finished before `low` and not yet due from `high` on.
    low = high = 0
    while low < end:
        while high < end and _has_come(clocks, planned[order[high]]):
            high += 1
        _advance(dispatcher, np.float32(planned[order[high]]) if high < end else NEVER)
        for position in range(low, high):
            at_work = _hold_resources(dispatcher, order[position])
            low += position == low and not at_work
        for position in range(low, high):
            j = order[position]
            if dispatcher.waits[j]:
                _find_ready(dispatcher, j, np.float32(planned[j]))
                dispatcher.waits[j] = _try_to_start(dispatcher, j, durations[j])
    _find_ready(dispatcher, end, np.float32(0))
    for run in range(BLOCK):
        events[2 * end, run] = clocks[READY, run]


@inner
def _sort(order: Ints, planned: Ints) -> None:
    for position in range(1, len(order) - 1):
        j = order[position]
        while position and (planned[order[position - 1]], order[position - 1]) > (planned[j], j):
            order[position] = order[position - 1]
            position -= 1
        order[position] = j


@inner
def _has_come(clocks: Sample, time: int) -> bool:
    found = False
    for run in range(clocks.shape[1]):
        found |= clocks[NEXT, run] >= np.float32(time)
    return found


@inner
def _advance(dispatcher: Dispatcher, next_due: np.float32) -> None:
    clocks = dispatcher.clocks
    for run in range(BLOCK):
        clocks[NOW, run], clocks[NEXT, run] = clocks[NEXT, run], next_due
        clocks[FREED, run] = NEVER
    for word in range(len(dispatcher.idle)):
        idle = dispatcher.idle[word]
        for run in range(BLOCK):
            dispatcher.free[word, run] = idle


@inner
def _hold_resources(dispatcher: Dispatcher, j: int) -> bool:
    """Book j where it is at work, and say whether it has yet to finish in some run."""
    clocks, finish, unfinished = dispatcher.clocks, dispatcher.events[np.uint64(2 * j + 1)], False
    for word in range(len(dispatcher.idle)):
        demand, free = dispatcher.demand[word, np.uint64(j)], dispatcher.free[word]
        for run in range(BLOCK):
            time, following = finish[run], clocks[FREED, run]
            is_ahead = time > clocks[NOW, run]
            unfinished |= is_ahead
            free[run] -= demand * (is_ahead & (time < NEVER))
            clocks[FREED, run] = time if is_ahead & (time < following) else following
    return unfinished


@inner
def _find_ready(dispatcher: Dispatcher, j: int, planned: np.float32) -> None:
    """When the plan and the links let j start, and the words after the first may have room."""
    ready = dispatcher.clocks[READY]
    for run in range(BLOCK):
        ready[run] = planned
    for arc in range(dispatcher.first[j], dispatcher.first[j + 1]):
        event, lag = dispatcher.events[np.uint64(dispatcher.source[arc])], dispatcher.lag[arc]
        for run in range(len(ready)):  # with a known count, LLVM would unroll this without SIMD
            ready[run] = max(ready[run], event[run] + lag)
    for word in range(1, len(dispatcher.idle)):
        demand, guards = dispatcher.demand[word, j], dispatcher.guards[word]
        for run in range(BLOCK):
            fits = (dispatcher.free[word, run] - demand) & guards == guards
            ready[run] = ready[run] if fits else max(ready[run], dispatcher.clocks[FREED, run])


@inner
def _try_to_start(dispatcher: Dispatcher, j: int, duration: Sample) -> bool:
    """Say whether j still waits in some run."""
    clocks, free, left = dispatcher.clocks, dispatcher.free[0], False
    start, finish = dispatcher.events[np.uint64(2 * j)], dispatcher.events[np.uint64(2 * j + 1)]
    demand, guards = dispatcher.demand[0, np.uint64(j)], dispatcher.guards[0]
    delay = np.float32(0) if dispatcher.is_awaited[np.uint64(j)] else NEVER
    for run in range(BLOCK):
        now, ready, length = clocks[NOW, run], clocks[READY, run], duration[run]
        began, ended, units = start[run], finish[run], free[run]
        waits = began == NEVER
        begins = waits & (ready <= now) & (np.int32(units - demand) & guards == guards)
        left |= waits & ~begins
        holds = begins & (now + length > now)
        start[run] = now if begins else began
        finish[run] = now + length if begins else ended
        free[run] = units - demand * holds
        clocks[BEGUN, run] = holds
        freed = clocks[FREED, run]
        clocks[FREED, run] = min(freed, now + length) if holds else freed
        wake = (ready if ready > now else freed) if waits else NEVER
        clocks[NEXT, run] = min(clocks[NEXT, run], now + delay if begins else wake)
    for word in range(1, len(dispatcher.idle)):
        demand = dispatcher.demand[word, j]
        for run in range(BLOCK):
            dispatcher.free[word, run] -= demand * (clocks[BEGUN, run] > 0)
    return left
