"""Plots of the studies that go beyond the paper: frontier, sensitivity and calibration."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from scatterbuf.support.labels import METRIC_NAMES
from scatterbuf.support.plot_style import BLUE, ORANGE, legend, look, panels, tidy

FASTEST = 1e-6  # seconds; a logarithmic axis has no place for 0


def time_figure(gaps: pd.DataFrame, focus: tuple[float, float]) -> Figure:
    sigma, factor = focus
    sets = list(
        gaps[(gaps["sigma"] == sigma) & (gaps["due_factor"] == factor)].groupby("set", sort=False)
    )
    title = f"Protocol railway, sigma {sigma:g}, due factor {factor:g}. Bars: standard error."
    figure, (row,) = panels(1, len(sets), title)
    for axes, (name, part) in zip(row, sets, strict=True):
        for point in part.itertuples():
            style = look(point.method) | {"linestyle": ""}
            axes.errorbar(max(point.seconds, FASTEST), point.sc, point.sc_se, markersize=7, **style)
        axes.set(xscale="log", ylim=(0, None), title=name, xlabel="CPU seconds per schedule")
    row[0].set_ylabel(METRIC_NAMES["sc"])
    legend(figure)
    return figure


def sensitivity_figure(effects: pd.DataFrame) -> Figure:
    protocols = list(effects.groupby("protocol", sort=False))
    figure = Figure(figsize=(9, 1.6 + 0.25 * effects["variant"].nunique()), layout="constrained")
    (row,) = figure.subplots(1, len(protocols), sharey=True, squeeze=False)
    for axes, (protocol, part) in zip(row, protocols, strict=True):
        axes.axvline(0, **look("stc") | {"marker": ""})
        for method in ("uas", "rfdff"):
            above = part[f"{method}_sc"] / part["stc_sc"] - 1
            axes.plot(above, part["variant"], **look(method) | {"linestyle": ""})
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        axes.set(title=f"Protocol {protocol}", xlabel="Mean SC above STC's, in the published cells")
        tidy(axes)
    row[0].invert_yaxis()
    figure.legend(
        *row[0].get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False
    )
    return figure


def calibration_figure(fit: pd.DataFrame) -> Figure:
    sets = list(fit.groupby("set"))
    figure, (row,) = panels(
        1, len(sets), "Each point is a setting of the generator. Protocol paper."
    )
    for axes, (name, part) in zip(row, sets, strict=True):
        for best, colour, marker, label in (
            (False, BLUE, ".", "tried"),
            (True, ORANGE, "D", "chosen"),
        ):
            points = part[part["best"] == best]
            axes.plot(points["apl_error"], points["tpcp_error"], marker, color=colour, label=label)
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        axes.set(title=name, xlabel="APL error", xlim=(0, None), ylim=(0, None))
    row[0].set_ylabel("TPCP error")
    legend(figure)
    return figure
