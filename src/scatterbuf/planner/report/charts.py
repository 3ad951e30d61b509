"""The plots of a plan's report."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from scatterbuf.model.arrays import Floats
from scatterbuf.planner.report.text import amount
from scatterbuf.support.plot_style import BLUE, RED, tidy

PERCENTILES = (50, 80, 90)


def _figure(unit: str, across: str, up: str) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(4.8, 3.4), layout="constrained")
    axes = figure.subplots()
    axes.set(xlabel=f"{across} ({unit})", ylabel=up)
    tidy(axes)
    return figure, axes


def s_curve(finishes: Floats, due_date: float, unit: str) -> Figure:
    figure, axes = _figure(unit, "Finish", "Probability of being done")
    shares = np.linspace(0, 0.998, 300)
    axes.plot(np.quantile(finishes, shares), shares, color=BLUE)
    axes.axvline(due_date, color="black", linestyle="--", linewidth=1, label="due date")
    for percentile in PERCENTILES:
        point = (float(np.percentile(finishes, percentile)), percentile / 100)
        axes.plot(*point, "o", color=RED)
        axes.annotate(
            f"P{percentile}: {amount(point[0])}",
            point,
            (8, -9),
            textcoords="offset points",
            fontsize=9,
        )
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.legend(loc="lower right", frameon=False)
    return figure


def trade_offs(points: list[dict[str, float]], due_date: float, unit: str) -> list[Figure]:
    figures = []
    for metric, label in (("sc", "Cost of delays (SC)"), ("tpcp", "Probability of meeting it")):
        figure, axes = _figure(unit, "Due date", label)
        values = {point["due_date"]: point[metric] for point in points}
        axes.plot(list(values), list(values.values()), "o-", color=BLUE, markersize=4)
        axes.plot(due_date, values[due_date], "D", color=RED, label="this plan")
        axes.set_ylim(bottom=0)
        axes.legend(frameon=False)
        if metric == "tpcp":
            axes.yaxis.set_major_formatter(PercentFormatter(1))
        figures.append(figure)
    return figures
