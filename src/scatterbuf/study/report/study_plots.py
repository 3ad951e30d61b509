"""Plots of the studies that go beyond the paper: frontier and sensitivity."""

from itertools import product

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from scatterbuf.support.display.labels import METRIC_NAMES
from scatterbuf.support.display.plot_style import legend, look, panels, tidy, title

FASTEST = 1e-6  # seconds; a logarithmic axis has no place for 0


def time_figure(gaps: pd.DataFrame, focus: tuple[float, float]) -> Figure:
    sigma, factor = focus
    shown = gaps[(gaps["sigma"] == sigma) & (gaps["due_factor"] == factor)]
    protocols, sets = shown["protocol"].unique(), shown["set"].unique()
    heading = f"Sigma {sigma:g}, due factor {factor:g}. Bars: standard error."
    figure, grid = panels(len(protocols), len(sets), heading, gap=0.5)
    for axes, (protocol, name) in zip(grid.flat, product(protocols, sets), strict=True):
        for point in shown[(shown["protocol"] == protocol) & (shown["set"] == name)].itertuples():
            style = look(point.method, shown["method"]) | {"linestyle": ""}
            axes.errorbar(max(point.seconds, FASTEST), point.sc, point.sc_se, markersize=7, **style)
        axes.set(xscale="log", ylim=(0, None), xlabel="CPU seconds per schedule")
        axes.tick_params(which="minor", labelbottom=False)
        title(axes, f"{name}, protocol {protocol}")
    for axes in grid[:, 0]:
        axes.set_ylabel(METRIC_NAMES["sc"])
    legend(figure)
    return figure


def sensitivity_figure(effects: pd.DataFrame, caveat: str) -> Figure:
    protocols = list(effects.groupby("protocol", sort=False))
    figure = Figure(figsize=(9, 1.6 + 0.2 * effects["variant"].nunique()), layout="constrained")
    (row,) = figure.subplots(1, len(protocols), sharey=True, squeeze=False)
    for axes, (protocol, part) in zip(row, protocols, strict=True):
        axes.axvline(0, **look("stc") | {"marker": ""})
        for method, size in (("rfdff", 8), ("uas", 5)):
            style = look(method) | {"linestyle": "", "markersize": size}
            axes.plot(part[f"{method}_over_stc"] - 1, part["variant"], **style)
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        axes.set(title=f"Protocol {protocol}", xlabel="SC above STC's, over the published cells")
        tidy(axes)
    row[0].set_ymargin(0.02)
    row[0].invert_yaxis()
    figure.supxlabel(caveat, fontsize=8, parse_math=False)
    figure.legend(
        *row[0].get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False
    )
    return figure
