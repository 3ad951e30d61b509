"""A genetic algorithm on activity lists, with forward-backward improvement."""

from typing import NamedTuple

import numpy as np

from scatterbuf.model.activity_lists import assign, move, sort_list, window
from scatterbuf.model.arrays import Flags, Ints
from scatterbuf.model.kernel_random import RandomState, below, random_state, uniform
from scatterbuf.model.paths import earliest_starts, latest_starts
from scatterbuf.model.project import Project
from scatterbuf.model.serial import (
    Decoder,
    backward_decoder,
    decode,
    forward_decoder,
    serial_schedules,
)
from scatterbuf.support.jit import inner, kernel

PASSES = 3  # decode, justify to the other side, and justify back if the child shows promise
PROMISE = 1.02  # at most this times the makespan of the worst member
MOST_MUTATIONS = 4
PATIENCE = 30  # generations without a gain, after which the population starts afresh


class Population(NamedTuple):
    """A member is a schedule, kept as its list in both directions of time. The last is scratch."""

    lists: Ints
    """Member by direction (0 forwards, 1 backwards) by position."""
    makespans: Ints
    signatures: Ints


class Workbench(NamedTuple):
    decoders: tuple[Decoder, Decoder]
    release: Ints
    starts: Ints
    keys: Ints
    taken: Flags
    best: Ints
    """The shortest schedule so far, in forward time."""


def genetic_search(
    project: Project, rng: np.random.Generator, *, schedules: int = 50_000, population: int = 100
) -> Ints:
    """Stop after `schedules` passes of serial generation, the improving passes included."""
    size, network = project.size, project.network
    release, starts, keys = np.zeros((3, size), dtype=np.int64)
    earliest = earliest_starts(network, release)
    best = np.full(size, np.iinfo(np.int64).max)
    decoders = (forward_decoder(project), backward_decoder(project))
    bench = Workbench(decoders, release, starts, keys, np.zeros(size, dtype=np.bool_), best)
    lists = np.zeros((population + 1, 2, size), dtype=np.int64)
    members = Population(lists, *np.zeros((2, population + 1), dtype=np.int64))
    urgency = latest_starts(network, earliest[-1])
    _evolve(bench, members, network.order, urgency, random_state(rng), max(1, schedules - 1))
    # The best may have been found backwards; the last pass starts everything early.
    early = serial_schedules(decoders[0], project.activity_list(best)[None])[0]
    return early if early[-1] <= best[-1] else best  # with leads, a list by start can be worse


@inner
def _improve(
    bench: Workbench, population: Population, direction: int, budget: int, worst: int
) -> int:
    """Decode the scratch member's list, and justify it. Returns the passes that this took."""
    size, last = len(bench.starts), 0
    for done in range(1, min(PASSES, budget) + 1):
        order, mirrored = population.lists[-1, direction], population.lists[-1, 1 - direction]
        decoder = bench.decoders[direction]
        makespan = decode(decoder, order, bench.release, bench.starts)
        assign(bench.keys, bench.starts)
        sort_list(decoder, order, bench.keys)
        signature = 0
        for j in range(size):
            mirrored[j] = order[size - 1 - j]
            bench.keys[j] = makespan - bench.starts[j] - decoder.durations[j]
            signature = signature * 1_000_003 + bench.starts[j]
        if makespan < bench.best[-1]:
            assign(bench.best, bench.keys if direction else bench.starts)
        direction = 1 - direction
        sort_list(bench.decoders[direction], mirrored, bench.keys)
        population.makespans[-1], population.signatures[-1] = makespan, signature
        if done >= 2 and (makespan == last or makespan > PROMISE * worst):
            break
        last = makespan
    return done


@inner
def _cross(bench: Workbench, random: RandomState, mother: Ints, father: Ints, child: Ints) -> None:
    """Two-point crossover: the mother's list, with a middle stretch in the father's order."""
    size, filled = len(child), 0
    cuts = below(random, size), below(random, size)
    for j in range(size):
        bench.taken[j] = False
    for parent, stop in ((mother, min(cuts)), (father, max(cuts)), (mother, size)):
        for j in parent:
            if filled < stop and not bench.taken[j]:
                child[filled], bench.taken[j] = j, True
                filled += 1


@inner
def _mutate(decoder: Decoder, random: RandomState, order: Ints) -> None:
    source = 1 + below(random, len(order) - 2)
    low, high = window(decoder, order, source)
    move(order, source, low + below(random, high - low + 1))


@inner
def _admit(population: Population, member: int) -> None:
    for direction in range(2):
        assign(population.lists[member, direction], population.lists[-1, direction])
    population.makespans[member] = population.makespans[-1]
    population.signatures[member] = population.signatures[-1]


@inner
def _sample(
    bench: Workbench, random: RandomState, topological: Ints, latest: Ints, order: Ints
) -> None:
    """A list by latest start, blurred by noise of a random strength."""
    noise = uniform(random) * latest[-1]
    for j in range(len(order)):
        bench.keys[j] = int(16 * (latest[j] + noise * uniform(random)))
    assign(order, topological)
    sort_list(bench.decoders[0], order, bench.keys)


@inner
def _breed(bench: Workbench, population: Population, random: RandomState, direction: int) -> None:
    lists, members = population.lists, len(population.makespans) - 1
    mother, father = (
        lists[below(random, members), direction],
        lists[below(random, members), direction],
    )
    _cross(bench, random, mother, father, lists[-1, direction])
    for _ in range(below(random, MOST_MUTATIONS + 1)):
        _mutate(bench.decoders[direction], random, lists[-1, direction])


@kernel
def _evolve(
    bench: Workbench,
    population: Population,
    topological: Ints,
    latest: Ints,
    random: RandomState,
    schedules: int,
) -> None:
    """A child that is new and no longer than the worst member takes its place."""
    makespans, members = population.makespans, len(population.makespans) - 1
    spent = born = idle = 0
    while spent < schedules and bench.best[-1] > latest[-1]:  # nothing beats the critical path
        direction, rival = 0, born
        if born < members:
            _sample(bench, random, topological, latest, population.lists[-1, 0])
            makespans[born] = np.iinfo(np.int64).max
        else:
            direction, rival = below(random, 2), below(random, members)
            _breed(bench, population, random, direction)
            for member in range(members):
                rival = member if makespans[member] > makespans[rival] else rival
        spent += _improve(bench, population, direction, schedules - spent, makespans[rival])
        is_twin = False
        for member in range(members if born >= members else 0):
            is_twin |= population.signatures[member] == population.signatures[-1]
        born, idle = born + 1, idle + 1
        if not is_twin and makespans[-1] <= makespans[rival]:
            idle = 0 if makespans[-1] < makespans[rival] else idle
            _admit(population, rival)
        if idle > PATIENCE * members:
            born = idle = 0
