"""A Gantt chart with buffers."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from scatterbuf.support.plot_style import BLUE, tidy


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
    axes.barh(rows, durations, 0.7, left=starts, color=colour, label="activity")
    axes.barh(
        rows,
        buffers,
        0.7,
        left=starts - buffers,
        label="buffer",
        fc="white",
        ec="#777777",
        hatch="////",
        lw=0,
    )
    axes.plot(starts[durations == 0], rows[durations == 0], "D", color=colour, markersize=4)
    axes.axvline(due_date, color="black", linestyle="--", linewidth=1, label="due date")
    axes.set_yticks(rows, labels, parse_math=False)
    axes.set(xlim=(0, 1.02 * due_date or 1), ylim=(len(labels) - 0.4, -0.6))
    tidy(axes)
