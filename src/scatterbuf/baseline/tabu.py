"""The paper's tabu search for a baseline of minimal makespan (section 5.1.1)."""

import numpy as np

from scatterbuf.model.arrays import Ints
from scatterbuf.model.generation.activity_lists import assign, move, window
from scatterbuf.model.generation.decoder import Decoder, decode, forward_decoder
from scatterbuf.model.paths import latest_starts
from scatterbuf.model.project import Project
from scatterbuf.support.kernels.jit import kernel
from scatterbuf.support.kernels.random_numbers import RandomState, below, random_state

ITERATIONS, NEIGHBOURS, TENURE = 100, 30, 3


def tabu_search(
    project: Project,
    rng: np.random.Generator,
    *,
    iterations: int = ITERATIONS,
    neighbours: int = NEIGHBOURS,
    tenure: int = TENURE,
) -> Ints:
    return tabu_list(project, rng, iterations=iterations, neighbours=neighbours, tenure=tenure)[1]


def tabu_list(
    project: Project,
    rng: np.random.Generator,
    *,
    iterations: int = ITERATIONS,
    neighbours: int = NEIGHBOURS,
    tenure: int = TENURE,
) -> tuple[Ints, Ints]:
    """The best activity list found, and its starts.

    The search sets out from the list by latest start, and moves one activity per iteration.
    A moved activity is tabu for `tenure` iterations, unless moving it gives a new best.
    """
    order = project.activity_list(latest_starts(project.network, 0))
    return _search(
        forward_decoder(project), order, random_state(rng), iterations, neighbours, tenure
    )


@kernel
def _search(
    decoder: Decoder,
    order: Ints,
    random: RandomState,
    iterations: int,
    neighbours: int,
    tenure: int,
) -> tuple[Ints, Ints]:
    size = len(order)
    release, starts = np.zeros(size, np.int64), np.zeros(size, np.int64)
    best, best_order = np.zeros(size, np.int64), np.zeros(size, np.int64)
    assign(best_order, order)
    free_from = np.zeros(size, np.int64)
    shortest = decode(decoder, order, release, best)
    for iteration in range(iterations if size > 3 else 0):
        chosen_makespan, chosen_source, chosen_target = -1, 0, 0
        for _ in range(neighbours):
            source = 1 + below(random, size - 2)
            low, high = window(decoder, order, source)
            if low == high:
                continue
            target = low + below(random, high - low)
            target += target >= source
            move(order, source, target)
            makespan = decode(decoder, order, release, starts)
            if makespan < shortest:
                assign(best_order, order)
            move(order, target, source)
            allowed = free_from[order[source]] <= iteration or makespan < shortest
            if allowed and (chosen_makespan < 0 or makespan < chosen_makespan):
                chosen_makespan, chosen_source, chosen_target = makespan, source, target
            if makespan < shortest:
                shortest = makespan
                assign(best, starts)
        if chosen_makespan >= 0:
            free_from[order[chosen_source]] = iteration + 1 + tenure
            move(order, chosen_source, chosen_target)
    return best_order, best
