"""The four metrics against due date, sigma and project size."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from scipy.special import stdtrit

from scatterbuf.study.analysis.published import KEYS, by_metric
from scatterbuf.support.display.labels import METRIC_NAMES
from scatterbuf.support.display.plot_style import legend, look, panels, title

AXES = {
    "due_date": ("due_factor", "Due date / baseline makespan"),
    "sigma": ("sigma", "Sigma"),
    "size": ("activities", "Activities"),
}


def plot_trend(axes: Axes, values: pd.DataFrame, column: str) -> None:
    """A line per method, with its 95 % confidence band and any published points."""
    methods = values["method"].to_numpy()
    numbers = values[[column, "value", "half_band", "published"]].to_numpy(float)
    # Under the protocol `paper`, all methods have the same TPCP and APL, and so the same band.
    coincide = len(np.unique(numbers[:, :2], axis=0)) * len(set(methods)) == len(methods)
    bands, colours = [], []
    for method in dict.fromkeys(methods):
        line, style = numbers[methods == method], look(method, methods)
        levels, means, half, published = line[line[:, 0].argsort()].T
        axes.plot(levels, means, markersize=4, linewidth=1.2, **style)
        bands.append([*zip(levels, means - half, strict=True)][::-1])
        bands[-1] += zip(levels, means + half, strict=True)
        colours.append(style["color"])
        if not np.isnan(published).all():
            hollow: dict[str, Any] = {"linestyle": "", "label": None, "markerfacecolor": "none"}
            axes.plot(levels, published, markersize=8, **style | hollow)
    if coincide and len(bands) > 1:
        bands, colours = bands[:1], ["grey"]
    axes.add_collection(PolyCollection(bands, facecolors=colours, alpha=0.15, linewidths=0))


def trend_figure(
    summary: pd.DataFrame,
    protocol: str,
    axis: str,
    focus: tuple[float, float],
    published: pd.DataFrame | None,
    caveat: str = "",
) -> Figure:
    """A row per metric; a column per set, or per due date where the sets form the axis."""
    (column, label), (sigma, factor) = AXES[axis], focus
    key, level = ("due_factor", factor) if axis == "sigma" else ("sigma", sigma)
    values = by_metric(summary[(summary["protocol"] == protocol) & (summary[key] == level)])
    half = values["se"].astype(float) * stdtrit(values["instances"] - 1, 0.975)
    values["half_band"] = half.fillna(0.0)
    heading = f"Protocol {protocol}, {key.replace('_', ' ')} {level:g}. Bands: 95 % confidence."
    if published is None:
        values["published"] = np.nan
    else:
        values = values.merge(published, on=KEYS, how="left")
        heading += " Hollow: published."
    facets = list(values.groupby("due_factor" if axis == "size" else "set", sort=False))
    figure, grid = panels(len(METRIC_NAMES), len(facets), heading, caveat, gap=0.12)
    for stack, (facet, part) in zip(grid.T, facets, strict=True):
        title(stack[0], f"due factor {facet}" if axis == "size" else str(facet))
        stack[-1].set_xlabel(label, fontsize=9)
        for axes, metric in zip(stack, METRIC_NAMES, strict=True):
            plot_trend(axes, part[part["metric"] == metric], column)
            # Ticks are the slowest part of a plot, and one row of them serves all four.
            axes.set_xticks(part[column].unique() if axes is stack[-1] else [])
    for axes, name in zip(grid[:, 0], METRIC_NAMES.values(), strict=True):
        axes.set_ylabel(name, fontsize=9)
    legend(figure)
    return figure
