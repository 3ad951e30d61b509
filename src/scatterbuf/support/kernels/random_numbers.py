"""Random numbers inside kernels: SplitMix64, whose whole state is one integer in an array."""

import numpy as np
from numpy.typing import NDArray

from scatterbuf.support.kernels.jit import inner

RandomState = NDArray[np.uint64]


def random_state(rng: np.random.Generator) -> RandomState:
    return rng.integers(2**64, size=1, dtype=np.uint64)


@inner
def uniform(random: RandomState) -> float:
    """From 0 up to, but not including, 1."""
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed = (random[0] ^ (random[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return ((mixed ^ (mixed >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@inner
def below(random: RandomState, bound: int) -> int:
    return int(uniform(random) * bound)
