"""Random changes to planned starts. They need not be feasible: `repair` follows."""

import numpy as np

from scatterbuf.model.arrays import Ints
from scatterbuf.support.kernels.jit import inner
from scatterbuf.support.kernels.random_numbers import RandomState, below, uniform

# The shares of the kinds of move, added up; the rest put one activity next to another.
NUDGE, BLOCK, SWAP = 0.4, 0.45, 0.7
# How many places apart, in order of start, two activities of one move can be.
REACH = 6


@inner
def change_starts(
    random: RandomState, durations: Ints, order: Ints, starts: Ints, stride: float
) -> bool:
    """Change `starts`, and say whether clashes should push activities later or earlier."""
    real = len(order) - 2
    position = 1 + below(random, real)
    j, kind, later = order[position], uniform(random), uniform(random) < 0.5
    sign = 1 if later else -1
    if kind < BLOCK:
        shift = sign * (1 + int(-np.log(1 - uniform(random)) * stride))
        count = 1 if kind < NUDGE else 2 + below(random, 2 * REACH)
        for k in order[position : min(position + count, real + 1)]:
            starts[k] += shift
        return later
    other = order[min(max(position + sign * (1 + below(random, REACH)), 0), real + 1)]
    if kind < SWAP:
        first, second = (j, other) if later else (other, j)
        begin, end = starts[first], starts[second] + durations[second]
        starts[second], starts[first] = begin, max(begin + 1, end - durations[first])
    elif uniform(random) < 0.5:
        starts[j] = starts[other] + sign
    else:
        starts[j] = starts[other] + (durations[other] if later else -durations[j])
    return uniform(random) < 0.5


@inner
def change_favourite(
    random: RandomState, durations: Ints, order: Ints, starts: Ints, favourites: Ints
) -> bool:
    """Give an activity a donor to ask first, or take its favourite away; say if it worked."""
    position = 1 + below(random, len(order) - 2)
    j, donor = order[position], order[max(0, position - 1 - below(random, 2 * REACH))]
    if favourites[j] >= 0 and uniform(random) < 0.5:
        favourites[j] = -1
        return True
    favourites[j] = donor
    return starts[donor] + durations[donor] <= starts[j]
