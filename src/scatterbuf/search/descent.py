"""The planned starts of least stability cost, for fixed arcs and a fixed sample of durations.

The cost is L-convex in the starts (Murota, Discrete Convex Analysis, 2003): if no set of starts
can be delayed by one time step at a profit, no schedule at all is better. The best such set is a
minimum cut. Large steps come first, so that a fine time grid costs few more iterations.
"""

import logging
from typing import NamedTuple

import numpy as np

from scatterbuf.model.arrays import Floats, Ints, Sample
from scatterbuf.model.network import Network
from scatterbuf.model.paths import earliest_starts, latest_starts
from scatterbuf.search.knock_on import KnockOn
from scatterbuf.search.min_cut import best_closure

# A step must gain this share of what delaying everything would cost, or it is rounding noise.
TOLERANCE = 1e-11


logger = logging.getLogger(__name__)


class Optimum(NamedTuple):
    starts: Ints
    cost: float
    bound: float


def best_starts(
    network: Network,
    weights: Floats,
    durations: Sample,
    due_date: int,
    guess: Ints | None = None,
    enough: float = 0.0,
) -> Optimum:
    """Descend from `guess`, or from the middle of each activity's float.

    A step that gains less than the share `enough` of the cost is not taken; the bound says so.
    """
    earliest = earliest_starts(network, np.zeros(len(weights), dtype=np.int64))
    latest = latest_starts(network, due_date)
    earliest[-1], latest[0] = due_date, 0
    guess = (earliest + latest) // 2 if guess is None else guess
    starts = earliest_starts(network, np.clip(guess, earliest, latest))
    starts, cost, gain = _descend(network, weights, durations, starts, None, enough)
    # By convexity, each unit of distance to the optimum is worth the last gain at most.
    distance = 2 * int((latest - earliest).max())
    return Optimum(starts, cost, max(0.0, cost - gain * distance))


def best_starts_at_risk(
    network: Network, weights: Floats, durations: Sample, risk: float, guess: Ints, enough: float
) -> Ints:
    """The best starts for the due date that they miss in the share `risk` of the runs.

    The due date is left free, at a price per step of `risk` times the end's weight. As for the
    newsvendor, it settles where one step more saves as much lateness as it costs.
    """
    starts = earliest_starts(network, guess)
    return _descend(network, weights, durations, starts, risk * weights[-1], enough)[0]


def _descend(
    network: Network,
    weights: Floats,
    durations: Sample,
    starts: Ints,
    due_price: float | None,
    enough: float,
) -> tuple[Ints, float, float]:
    """Returns the starts, their mean cost, and the most that one more step would gain."""
    size, runs = durations.shape
    knock_on, step = KnockOn(network, weights, durations), _first_step(durations)
    rewards = weights.copy()
    rewards[[0, -1]] += np.array([1, -1]) * (due_price or 0)
    while True:
        cost, charges, parts = knock_on.charges(starts, step)
        logger.info("placing buffers, in steps of %d", step)
        profits = -charges
        profits[:size] += step * runs * rewards
        pairs = _implications(network, starts, step, parts, fixed_due_date=due_price is None)
        delayed, gain = best_closure(profits, *pairs)
        if gain > max(TOLERANCE * step * runs * weights.sum(), enough * cost):
            starts = starts + step * delayed[:size]
            starts -= starts[0]  # to delay the start dummy is to advance all that stay behind
        elif step > 1:
            step //= 2
        else:
            return starts, cost / runs, gain / runs


def _first_step(durations: Sample) -> int:
    """A power of two near the typical deviation: larger steps make for very many groups."""
    deviation = int(durations[:, :64].std(axis=1).mean())
    return 1 << max(0, deviation.bit_length() - 1)


def _implications(
    network: Network, starts: Ints, step: int, parts: Ints, fixed_due_date: bool
) -> tuple[Ints, Ints]:
    """Pairs of nodes in which to delay the first is to delay the second."""
    size = len(starts)
    tight = starts[network.succ] - starts[network.pred] - network.length < step
    dummies = np.array([0, size - 1] if fixed_due_date else [], dtype=np.int64)
    unions = np.repeat(np.arange(size, size + len(parts)), 2)
    tails = np.concatenate([network.pred[tight], dummies, parts.ravel()])
    heads = np.concatenate([network.succ[tight], dummies[::-1], unions])
    return tails, heads
