"""The arrays that the genetic search works on. Direction 0 is forwards in time, 1 backwards."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scatterbuf.model.arrays import Flags, Floats, Ints
from scatterbuf.model.generation.decoder import Decoder, backward_decoder, forward_decoder
from scatterbuf.model.paths import earliest_starts, latest_starts
from scatterbuf.model.project import Project


class Population(NamedTuple):
    """A member is a schedule, kept in both directions of time. The last is the child in hand."""

    lists: Ints
    """Member by direction by position."""
    times: NDArray[np.int32]
    """Member by direction by activity: the starts that the list is sorted by."""
    makespans: Ints
    directions: Ints
    """The direction in which each member was not generated last, and so may yet gain."""


def new_population(members: int, size: int) -> Population:
    shape = (members + 1, 2, size)
    makespans, directions = np.zeros((2, members + 1), dtype=np.int64)
    return Population(np.zeros(shape, np.int64), np.zeros(shape, np.int32), makespans, directions)


class Bench(NamedTuple):
    decoders: tuple[Decoder, Decoder]
    topological: Ints
    """Per direction."""
    latest: Ints
    """Per direction, the latest finishes by the links alone."""
    work: Floats
    """Duration times the share of the resources, the scarce ones counting more."""
    spacing: float
    """The mean duration."""
    keeps_order: bool
    """Whether in both directions no activity can start before its predecessor."""
    best: Ints
    """The shortest schedule so far, in forward time."""
    release: Ints
    starts: Ints
    keys: Ints
    counts: Ints
    totals: Floats
    taken: Flags


def new_bench(project: Project) -> Bench:
    size, network, durations = project.size, project.network, project.durations
    release, starts, keys = np.zeros((3, size), dtype=np.int64)
    earliest = earliest_starts(network, release)
    decoders = (forward_decoder(project), backward_decoder(project))
    shares = project.demands / np.maximum(1, project.capacities)
    return Bench(
        decoders=decoders,
        topological=np.array([network.order, network.order[::-1]]),
        latest=np.array(
            [latest_starts(network, earliest[-1]) + durations, earliest[-1] - earliest]
        ),
        work=durations * (shares @ (durations @ shares)),
        spacing=float(durations.mean()),
        keeps_order=all(decoder.length.min() >= 0 for decoder in decoders),
        best=np.full(size, np.iinfo(np.int64).max),
        release=release,
        starts=starts,
        keys=keys,
        counts=np.zeros(4 * size + 2, dtype=np.int64),
        totals=np.zeros(size + 1),
        taken=np.zeros(size, dtype=np.bool_),
    )
