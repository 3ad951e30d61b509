"""Fluidity and disruptibility, after Policella, Smith, Cesta and Oddi (2004)."""

import numpy as np

from scatterbuf.model.network import Network
from scatterbuf.model.paths import longest_paths


def slack_measures(network: Network, horizon: int) -> tuple[float, float]:
    """Fluidity is the mean, over pairs of real activities, of the range of their distance, as a
    share of the horizon. Disruptibility is the mean, over activities, of their float divided by
    the number of activities that move when all of it is used, itself included."""
    paths = longest_paths(network)
    earliest, latest, between = paths[1:-1, 0], horizon - paths[-1, 1:-1], paths[1:-1, 1:-1]
    real = len(earliest)
    if not (real and horizon):
        return 0.0, 0.0
    furthest = np.minimum(latest[:, None] - earliest, -between.T)  # the most that j is after i
    moved = (latest + between > earliest[:, None]).sum(axis=0)
    fluidity = 2 * furthest.sum() / (horizon * max(1, real * (real - 1)))
    return float(fluidity), float(((latest - earliest) / np.maximum(1, moved)).mean())
