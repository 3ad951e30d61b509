"""A Gantt chart with buffers."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from numpy.typing import ArrayLike

from scatterbuf.support.display.plot_style import BLUE, tidy

MOST_LABELS = 200


def plot_gantt(
    axes: Axes,
    labels: Sequence[str],
    starts: ArrayLike,
    durations: ArrayLike,
    buffers: ArrayLike,
    due_date: float,
    colour: str = BLUE,
) -> None:
    """A bar per activity, from the top down, with its buffer hatched before it."""
    starts, durations, buffers = (np.asarray(values) for values in (starts, durations, buffers))
    rows = np.arange(len(labels))
    plot_bars(axes, rows, starts, starts + durations, 0.6, label="activity", fc=colour)
    hatched = {"fc": "white", "ec": "#777777", "hatch": "////"}
    # Thinner bars have no room for hatching, which is slow to draw.
    look = hatched if len(labels) <= MOST_LABELS else {"fc": "#cccccc"}
    plot_bars(axes, rows, starts - buffers, starts, 0.6, label="buffer", **look)
    axes.plot(starts[durations == 0], rows[durations == 0], "D", color=colour, markersize=4)
    axes.axvline(due_date, color="black", linestyle="--", linewidth=1, label="due date")
    every = math.ceil(len(labels) / MOST_LABELS) or 1
    axes.set_yticks(rows[::every], labels[::every], parse_math=False)
    last = (starts + durations).max(initial=due_date)
    axes.set(xlim=(0, 1.02 * last or 1), ylim=(len(labels) - 0.4, -0.6))
    tidy(axes)


def plot_bars(
    axes: Axes, rows: ArrayLike, lefts: ArrayLike, rights: ArrayLike, height: float, **look: Any
) -> None:
    """As one collection, since `barh` takes a millisecond a bar."""
    top, bottom = np.subtract(rows, height / 2), np.add(rows, height / 2)
    corners = np.array([(lefts, top), (rights, top), (rights, bottom), (lefts, bottom)])
    axes.add_collection(PolyCollection(list(corners.transpose(2, 0, 1)), linewidths=0, **look))
