"""How close a study comes to the published values, and how close it could come."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from scatterbuf.study.analysis.published import (
    AIMS,
    CELL,
    INSTANCES,
    NORMAL_95,
    cells_ahead,
    cost_levels,
    cost_ratio,
    mean_errors,
)
from scatterbuf.study.analysis.sensitivity import PAIRS
from scatterbuf.study.config.study import PAPER_METHODS
from scatterbuf.study.storage.schemas import METRICS
from scatterbuf.support.display.labels import METRIC_NAMES, error, method_name, number, percent
from scatterbuf.support.display.plot_style import legend, look, panels, title
from scatterbuf.support.display.text_table import Table

HEADINGS = [metric.upper() for metric in METRICS]


def fit_tables(comparison: pd.DataFrame) -> dict[str, Table]:
    """`comparison` has the columns of `with_floor`."""
    return {
        "errors": _errors(comparison),
        "ranking": _ranking(comparison),
        "levels": _levels(comparison),
        "cells": _cells(comparison),
    }


def _errors(comparison: pd.DataFrame) -> Table:
    parts = (
        comparison.assign(part="all"),
        comparison.assign(part=comparison["set"]),
        comparison.assign(part=comparison["method"].map(method_name)),
        comparison.assign(part="floor", error=comparison["floor"]),
    )
    errors = mean_errors(pd.concat(parts), ["part"])
    errors.loc["aim"] = AIMS
    rows = [[str(part), *(error(m, row[m]) for m in METRICS)] for part, row in errors.iterrows()]
    missed = (comparison.loc[comparison["metric"] == metric, "missed"] for metric in METRICS)
    rows.append(["values missed", *(f"{flags.sum()} of {len(flags)}" for flags in missed)])
    heading = (
        f"Mean absolute error against {len(comparison)} published values. The floor is what "
        f"sampling alone gives, between our instances and another {INSTANCES}; a value is missed "
        "if it lies beyond 95 % of such differences. Protocol: paper."
    )
    return Table(heading, ["Cells", *HEADINGS], rows)


def _ranking(comparison: pd.DataFrame) -> Table:
    cost = comparison[comparison["metric"] == "sc"]
    columns = ("published", "value")
    rows = [
        [
            f"{method_name(a)} against {method_name(b)}",
            *(str(cells_ahead(cost, column, a, b)) for column in columns),
            *(number(cost_ratio(cost, column, a, b), 2) for column in columns),
        ]
        for a, b in PAIRS
        if {a, b} <= set(cost["method"])
    ]
    heading = (
        f"In how many of the {len(cost.groupby(CELL))} published cells the first method has the "
        "lower SC, and the geometric mean of the ratio of their SCs. Protocol: paper."
    )
    header = ["Methods", *["published", "ours"] * 2]
    return Table(heading, header, rows, 1, ["", "Cells", "Cells", "Ratio", "Ratio"])


def _levels(comparison: pd.DataFrame) -> Table:
    levels = cost_levels(comparison)
    rows = [
        [str(name), percent(row["error"]), number(row["factor"], 2), percent(row["rest"])]
        for name, row in levels.iterrows()
    ]
    heading = "SC's error, and what is left of it if one factor per set is divided out."
    return Table(heading, ["Set", "Error", "Ours over published", "Error left"], rows)


def _cells(comparison: pd.DataFrame) -> Table:
    rows = []
    for cell, part in comparison.groupby(CELL):
        by_metric = part.groupby("metric").agg({"error": "mean", "missed": "mean"})
        texts = (
            error(metric, row["error"]) + " !" * int(row["missed"] > 0.5)
            for metric, row in by_metric.reindex(METRICS).iterrows()
        )
        rows.append([*map(str, cell), *texts])
    heading = "Ours minus published, averaged over the methods. ! marks where most are missed."
    return Table(heading, ["Set", "Sigma", "Due", *HEADINGS], rows, 3)


def fit_figure(comparison: pd.DataFrame, caveat: str) -> Figure:
    heading = "Ours against published. Protocol paper. Bars: 95 % of sampling error."
    figure, grid = panels(2, 2, heading, caveat)
    for axes, (metric, name) in zip(grid.flat, METRIC_NAMES.items(), strict=True):
        values = comparison[comparison["metric"] == metric]
        for method in (m for m in PAPER_METHODS if (values["method"] == m).any()):
            part, style = values[values["method"] == method], look(method) | {"linestyle": ""}
            bars = NORMAL_95 * part["spread"]
            axes.errorbar(part["published"], part["value"], bars, ms=4, elinewidth=0.6, **style)
        ends = values[["published", "value"]].stack().agg(["min", "max"])
        axes.plot(ends, ends, color="#999999", linewidth=0.8, zorder=0)
        if metric == "sc" and ends["min"] > 0:
            axes.set(xscale="log", yscale="log")
            for axis in (axes.xaxis, axes.yaxis):
                axis.set(major_locator=LogLocator(subs=(1, 3)), minor_locator=NullLocator())
                axis.set_major_formatter("{x:g}")
        title(axes, name)
        axes.set_xlabel("Published", fontsize=9)
        axes.set_ylabel("Ours", fontsize=9)
    legend(figure)
    return figure
