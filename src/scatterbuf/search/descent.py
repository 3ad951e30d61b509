"""The planned starts of least stability cost, for fixed arcs and a fixed sample of durations.

The cost is L-convex in the starts (Murota, Discrete Convex Analysis, 2003): if no set of starts
can be delayed by one time step at a profit, no schedule at all is better. The best such set is a
minimum cut. Large steps come first, so that a fine time grid costs few more iterations.
"""

from typing import NamedTuple

import numpy as np

from scatterbuf.model.arrays import Floats, Ints, Sample
from scatterbuf.model.network import Network
from scatterbuf.model.paths import earliest_starts, latest_starts
from scatterbuf.search.knock_on import KnockOn
from scatterbuf.search.min_cut import best_closure

# A step must gain this share of what delaying everything would cost, or it is rounding noise.
TOLERANCE = 1e-11


class Optimum(NamedTuple):
    starts: Ints
    cost: float
    bound: float


def best_starts(
    network: Network, weights: Floats, durations: Sample, due_date: int, guess: Ints | None = None
) -> Optimum:
    """Descend from `guess`, or from the middle of each activity's float."""
    runs = durations.shape[1]
    earliest = earliest_starts(network, np.zeros(len(weights), dtype=np.int64))
    latest = latest_starts(network, due_date)
    earliest[-1], latest[0] = due_date, 0
    guess = (earliest + latest) // 2 if guess is None else guess
    starts = earliest_starts(network, np.clip(guess, earliest, latest))
    knock_on = KnockOn(network, weights, durations)
    step = _first_step(durations)
    while True:
        cost, charges, parts = knock_on.charges(starts, step)
        profits = -charges
        profits[: len(weights)] += step * runs * weights
        delayed, gain = best_closure(profits, *_implications(network, starts, step, parts))
        if gain > TOLERANCE * step * runs * weights.sum():
            starts = starts + step * delayed[: len(weights)]
            starts -= starts[0]  # delaying both dummies is the same as advancing the rest
        elif step > 1:
            step //= 2
        else:
            # By convexity each unit of distance to the optimum gains `gain` at most.
            distance = 2 * int((latest - earliest).max())
            return Optimum(starts, cost / runs, max(0.0, cost - gain * distance) / runs)


def _first_step(durations: Sample) -> int:
    """A power of two near the typical deviation: larger steps make for very many groups."""
    deviation = int(durations[:, :64].std(axis=1).mean())
    return 1 << max(0, deviation.bit_length() - 1)


def _implications(network: Network, starts: Ints, step: int, parts: Ints) -> tuple[Ints, Ints]:
    """Pairs of nodes in which to delay the first is to delay the second."""
    size = len(starts)
    tight = starts[network.succ] - starts[network.pred] - network.length < step
    unions = np.repeat(np.arange(size, size + len(parts)), 2)
    tails = np.concatenate([network.pred[tight], [0, size - 1], parts.ravel()])
    heads = np.concatenate([network.succ[tight], [size - 1, 0], unions])
    return tails, heads
