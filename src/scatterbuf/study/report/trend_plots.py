"""The four metrics against due date, sigma and project size."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.special import stdtrit

from scatterbuf.study.analysis.published import KEYS, by_metric
from scatterbuf.support.labels import METRIC_NAMES
from scatterbuf.support.plot_style import legend, look, panels

AXES = {
    "due_date": ("due_factor", "Due date / baseline makespan"),
    "sigma": ("sigma", "Sigma"),
    "size": ("activities", "Activities"),
}


def plot_trend(axes: Axes, values: pd.DataFrame, column: str) -> None:
    """A line per method, with its 95 % confidence band and any published points."""
    # Under the protocol `paper`, all methods have the same TPCP and APL, and so the same band.
    coincide = (
        values["method"].nunique() > 1 and values.groupby(column)["value"].nunique().max() == 1
    )
    for index, (method, part) in enumerate(values.groupby("method", sort=False)):
        line, style = part.sort_values(column), look(str(method))
        axes.plot(line[column], line["value"], markersize=4, linewidth=1.2, **style)
        half = line["se"].astype(float) * stdtrit(line["instances"] - 1, 0.975)
        low, high = line["value"] - half, line["value"] + half
        if index == 0 or not coincide:
            colour = "grey" if coincide else style["color"]
            axes.fill_between(line[column], low, high, color=colour, alpha=0.15, linewidth=0)
        if "published" in line and line["published"].notna().any():
            hollow: dict[str, Any] = style | {
                "linestyle": "",
                "label": None,
                "markerfacecolor": "none",
            }
            axes.plot(line[column], line["published"], markersize=8, **hollow)
    axes.set_xticks(values[column].unique())


def trend_figure(
    summary: pd.DataFrame,
    protocol: str,
    axis: str,
    focus: tuple[float, float],
    published: pd.DataFrame | None,
) -> Figure:
    """A row per metric; a column per set, or per due date where the sets form the axis."""
    (column, label), (sigma, factor) = AXES[axis], focus
    values = by_metric(summary[summary["protocol"] == protocol])
    held = ("due_factor", factor) if axis == "sigma" else ("sigma", sigma)
    values = values[values[held[0]] == held[1]]
    title = f"Protocol {protocol}, {held[0].replace('_', ' ')} {held[1]:g}. Bands: 95 % confidence."
    if published is not None:
        values = values.merge(published, on=KEYS, how="left")
        title += " Hollow: published."
    facets = list(values.groupby("due_factor" if axis == "size" else "set", sort=False))
    figure, grid = panels(len(METRIC_NAMES), len(facets), title)
    for row, (metric, name) in zip(grid, METRIC_NAMES.items(), strict=True):
        row[0].set_ylabel(name, fontsize=9)
        for axes, (facet, part) in zip(row, facets, strict=True):
            plot_trend(axes, part[part["metric"] == metric], column)
            axes.set_xlabel(label, fontsize=8)
            axes.set_title(f"due factor {facet}" if axis == "size" else str(facet), fontsize=9)
    legend(figure)
    return figure
