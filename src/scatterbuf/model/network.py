"""The one kind of arc that the kernels see, and networks of it."""

import heapq
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from scatterbuf.model.arrays import Flags, Ints, Sample


class Arc(NamedTuple):
    """In a plan, start[succ] >= start[pred] + from_finish * duration[pred] + offset."""

    pred: int
    succ: int
    from_finish: int = 1
    offset: int = 0
    to_finish: int = 0
    """The planned duration of succ for an FF or SF link, whose lag is offset + to_finish.

    In a run, such an arc holds the finish and leaves the start alone: the activity stretches.
    """


class Network(NamedTuple):
    """Arcs as columns. Those into activity j are numbered from first[j] up to first[j + 1]."""

    order: Ints
    """The topological order that takes the lowest number first."""
    first: Ints
    pred: Ints
    succ: Ints
    from_finish: Ints
    offset: Ints
    to_finish: Ints
    length: Ints
    """With the planned durations. Negative where succ may start before pred."""


def build_network(durations: Ints, arcs: Iterable[Arc]) -> Network:
    # Sorted, so that of parallel arcs of one kind the longest is written last.
    offsets = {(a.succ, a.pred, a.from_finish, a.to_finish): a.offset for a in sorted(arcs)}
    rows = sorted((*key, offset) for key, offset in offsets.items())
    succ, pred, from_finish, to_finish, offset = np.array(rows, dtype=np.int64).T.copy()
    return Network(
        order=_topological_order(len(durations), pred.tolist(), succ.tolist()),
        first=np.searchsorted(succ, np.arange(len(durations) + 1)),
        pred=pred,
        succ=succ,
        from_finish=from_finish,
        offset=offset,
        to_finish=to_finish,
        length=from_finish * durations[pred] + offset,
    )


def _topological_order(size: int, preds: list[int], succs: list[int]) -> Ints:
    successors: list[list[int]] = [[] for _ in range(size)]
    waiting = [0] * size
    for pred, succ in zip(preds, succs, strict=True):
        successors[pred].append(succ)
        waiting[succ] += 1
    ready = [activity for activity in range(size) if not waiting[activity]]
    order = []
    while ready:
        order.append(heapq.heappop(ready))
        for succ in successors[order[-1]]:
            waiting[succ] -= 1
            if not waiting[succ]:
                heapq.heappush(ready, succ)
    if len(order) < size:
        raise ValueError("the arcs form a cycle")
    return np.array(order, dtype=np.int64)


def finished_before(network: Network) -> list[int]:
    """Per activity, a bit set of those that the arcs force to finish before it starts."""
    first, pred = network.first.tolist(), network.pred.tolist()
    awaits = ((network.offset >= 0) & (network.to_finish == 0)).tolist()
    from_finish = network.from_finish.tolist()
    before = [0] * len(network.order)
    for activity in network.order.tolist():
        for arc in range(first[activity], first[activity + 1]):
            if awaits[arc]:
                before[activity] |= before[pred[arc]] | from_finish[arc] << pred[arc]
    return before


def precedence_matrix(network: Network) -> Flags:
    """At [i, j], whether the arcs force i to finish before j starts."""
    size = len(network.order)
    rows = [bits.to_bytes(-(-size // 8), "little") for bits in finished_before(network)]
    packed = np.frombuffer(b"".join(rows), dtype=np.uint8).reshape(size, -1)
    ordered = np.unpackbits(packed, axis=1, count=size, bitorder="little").T.astype(np.bool_)
    ordered[0, 1:] = True
    return ordered


def buffers(network: Network, starts: Ints) -> Ints:
    """How much later each activity is planned than the planned starts before it would allow."""
    ready = np.zeros_like(starts)
    np.maximum.at(ready, network.succ, starts[network.pred] + network.length)
    return starts - ready


def arcs_into(network: Network, j: int) -> slice:
    return slice(network.first[j], network.first[j + 1])


def arrivals(network: Network, j: int, realised: Sample, durations: Sample) -> Sample:
    """Per arc into j and run, the time from which that arc lets j start, or finish if it is an
    arc `to_finish`. The durations are as stretched."""
    arcs = arcs_into(network, j)
    share = network.from_finish[arcs, None].astype(np.float32)
    lag = (network.offset[arcs] + network.to_finish[arcs])[:, None].astype(np.float32)
    return realised[network.pred[arcs]] + (share * durations[network.pred[arcs]] + lag)


def run_arcs(network: Network) -> list[Arc]:
    """The arcs that hold starts in a run, sorted by successor. One that holds a finish is replaced
    by arcs to all that wait for that finish."""
    holding_finish: list[dict[tuple[int, int], int]] = [{} for _ in network.order]
    holding_start: list[dict[tuple[int, int], int]] = [{} for _ in network.order]
    columns = (network.pred, network.from_finish, network.offset, network.to_finish)
    rows = np.column_stack(columns).tolist()
    for j in network.order.tolist():
        for i, from_finish, offset, to_finish in rows[arcs_into(network, j)]:
            lags = (holding_finish if to_finish else holding_start)[j]
            passed_on = holding_finish[i] if from_finish else {}
            for event, lag in [((i, from_finish), 0), *passed_on.items()]:
                lag += offset + to_finish
                lags[event] = max(lag, lags.get(event, lag))
    return [
        Arc(i, j, from_finish, lag)
        for j, lags in enumerate(holding_start)
        for (i, from_finish), lag in lags.items()
    ]
