"""The paper's activity weights (section 5.1.1)."""

import numpy as np

from scatterbuf.model.arrays import Floats

VALUES = np.arange(1.0, 11.0)


def draw_weights(size: int, rng: np.random.Generator) -> Floats:
    """P(w = z) = (21 - 2z) % for z = 1..10, and 0 for the start dummy."""
    weights = rng.choice(VALUES, size, p=(21 - 2 * VALUES) / 100)
    weights[0] = 0
    return weights
