"""How good a forecast was."""

import numpy as np

from scatterbuf.model.arrays import Floats


def crps(forecasts: Floats, outcomes: Floats) -> Floats:
    """The continuous ranked probability score per row of equally likely values; lower is better.

    It is the mean error of a single number, and padding raises it as optimism does.
    """
    ranked, count = np.sort(forecasts, axis=1), forecasts.shape[1]
    spread = (ranked * (2 * np.arange(count) + 1 - count)).sum(axis=1) / count**2
    return np.abs(ranked - outcomes[:, None]).mean(axis=1) - spread
