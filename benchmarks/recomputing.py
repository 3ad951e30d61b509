"""UAS as the paper states it, with the whole measure recomputed for every trial buffer.

It is compiled, because the plain version in the tests would take hours at 300 activities.
"""

import math

import numpy as np
from numba import njit

from scatterbuf.model.arrays import Floats, Ints
from scatterbuf.model.problem import Problem
from tests import plain


def recomputing_uas(problem: Problem) -> Ints:
    graph = plain.Graph(problem.project, problem.transfers)
    arcs = [arc for j in graph.order for arc in graph.into[j]]
    numbers, variances = {arc: n for n, arc in enumerate(arcs)}, problem.durations.variances
    pairs, exposures, backwards = [], [], []
    for (i, j), path in graph.longest_paths().items():
        if i not in (0, j):
            total = sum(plain.length(arc, graph.planned) for arc in path)
            spread = math.sqrt(sum(arc[2] * variances[arc[0]] for arc in path))
            pairs.append((i, j, total, len(path), len(backwards)))
            exposures.append((total + spread) * len(path) * graph.weights[j])
            backwards += [numbers[arc] for arc in reversed(path)]
    table = [(arc[0], arc[1], plain.length(arc, graph.planned)) for arc in arcs]
    return _iterate(
        *map(np.array, (table, pairs, exposures, backwards)), problem.baseline, problem.due_date
    )


@njit
def _scores(arcs: Ints, pairs: Ints, exposures: Floats, backwards: Ints, starts: Ints) -> Floats:
    gaps = starts[arcs[:, 1]] - starts[arcs[:, 0]] - arcs[:, 2]
    scores = np.zeros(len(starts))
    for pair in range(len(pairs)):
        i, j, count = pairs[pair, 0], pairs[pair, 1], pairs[pair, 3]
        slack, behind = starts[j] - starts[i] - pairs[pair, 2], 0
        while slack and not gaps[backwards[pairs[pair, 4] + behind]]:
            behind += 1
        factor = max((count - behind) / count / slack, behind / count) if slack else 1 / 0.5
        scores[j] += exposures[pair] * factor
    return scores


@njit
def _iterate(
    arcs: Ints, pairs: Ints, exposures: Floats, backwards: Ints, starts: Ints, due_date: int
) -> Ints:
    improved = True
    while improved:
        now, improved = _scores(arcs, pairs, exposures, backwards, starts), False
        for j in np.argsort(-now.astype(np.float32), kind="mergesort"):
            if improved or now[j] == 0:
                break
            trial = starts.copy()
            trial[j] += 1
            for arc in range(len(arcs)):
                trial[arcs[arc, 1]] = max(trial[arcs[arc, 1]], trial[arcs[arc, 0]] + arcs[arc, 2])
            if trial[-1] <= due_date:
                improved = _scores(arcs, pairs, exposures, backwards, trial).sum() < now.sum() * (
                    1 - 1e-9
                )
                starts = trial if improved else starts
    return starts
