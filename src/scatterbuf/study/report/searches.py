"""Tables and plots of the two fits to the published values: calibration and readings."""

import json

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from scatterbuf.study.analysis.fitting import PARAMETERS, leaders
from scatterbuf.study.analysis.published import RELATIVE, cells_ahead, cost_ratio, mean_errors
from scatterbuf.study.storage.schemas import METRICS
from scatterbuf.support.display.labels import error, number
from scatterbuf.support.display.plot_style import BLUE, ORANGE, legend, panels, title
from scatterbuf.support.display.text_table import Table

AFTER_THE_FACT = "Fitted after the fact to all published values."


def settings_table(fit: pd.DataFrame) -> Table:
    """The generator's chosen settings."""
    metrics = [metric for metric in METRICS if f"{metric}_error" in fit]
    rows = [
        [point["set"], *(f"{point[name]:g}" for name in PARAMETERS)]
        + [error(metric, point[f"{metric}_error"]) for metric in metrics]
        for point in fit[fit["best"]].to_dict("records")
    ]
    header = ["Set", "NC", "RF", "RS", "Start activities"]
    header += [f"{metric.upper()} error" for metric in metrics]
    tried = len(fit.drop_duplicates(["reading", "set", *PARAMETERS]))
    return Table(f"The generator's settings, the best of {tried:,} candidates.", header, rows)


def readings_table(ranking: pd.DataFrame, shown: int = 4) -> Table:
    """A column for each of the best readings, with its errors at its own best settings."""
    best = leaders(ranking, shown).groupby("reading", sort=False).mean(numeric_only=True)
    readings = [json.loads(text) for text in best.index]
    rows = [
        [key, *(json.dumps(reading[key]).strip('"') for reading in readings)] for key in readings[0]
    ]
    rows += [
        [f"{metric.upper()} error", *(error(metric, value) for value in best[f"{metric}_error"])]
        for metric in METRICS
        if f"{metric}_error" in best
    ]
    rows.append(["Loss", *(number(loss, 2) for loss in best["joint_loss"])])
    chosen = set(ranking.loc[ranking["best"], "reading"])
    header = ["Reading"]
    header += [f"{n}{', chosen' * (text in chosen)}" for n, text in enumerate(best.index, 1)]
    return Table("The best readings. The loss sums the errors, each over its aim.", header, rows)


def alternatives_table(fit: pd.DataFrame) -> Table:
    """For each value of each reading, the best loss that any candidate with it reached."""
    best = fit.groupby(["round", "reading"], as_index=False)["joint_loss"].first()
    values = pd.DataFrame(
        {"round": row["round"], "key": key, "value": json.dumps(value), "loss": row["joint_loss"]}
        for row in best.to_dict("records")
        for key, value in json.loads(row["reading"]).items()
    )
    rows = []
    if len(values):
        losses = values.pivot_table("loss", ["key", "value"], "round", "min")
        rows = [
            [key, value.strip('"'), *(number(loss, 2) for loss in row)]
            for (key, value), row in losses.iterrows()
        ]
    sizes = fit.groupby("round")["instances"].first()
    header = ["Reading", "Value", *(f"{count} instances" for count in sizes)]
    return Table("The lowest loss with each value, in each round that it reached.", header, rows, 2)


def validation_table(errors: pd.DataFrame) -> Table:
    rows = []
    for scored, means in mean_errors(errors, ["scored"]).iterrows():
        cost = errors[(errors["scored"] == scored) & (errors["metric"] == "sc")]
        ranking = cells_ahead(cost, "value", "uas", "stc"), cost_ratio(cost, "value", "uas", "stc")
        texts = (error(metric, means[metric]) for metric in METRICS)
        rows.append([str(scored), *texts, str(ranking[0]), number(ranking[1], 2)])
    heading = (
        "Cross-validation, on the search's own instances. Held out: the choice is made again "
        "without the values of one sigma and due factor, and scored on those."
    )
    header = ["Values", *(metric.upper() for metric in METRICS), "UAS < STC", "UAS / STC"]
    return Table(heading, header, rows)


def search_figure(fit: pd.DataFrame, across: str, up: str, caveat: str = "") -> Figure:
    sets = list(fit.groupby("set"))
    figure, (row,) = panels(1, len(sets), "Each point is a candidate. Protocol paper.", caveat)
    for axes, (name, part) in zip(row, sets, strict=True):
        for best, colour, marker, label in (
            (False, BLUE, ".", "tried"),
            (True, ORANGE, "D", "chosen"),
        ):
            points = part.loc[part["best"] == best, [f"{across}_error", f"{up}_error"]].to_numpy()
            axes.plot(*points.T, marker, color=colour, label=label, markersize=6 if best else 3)
        if across in RELATIVE:
            axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        axes.set(xlabel=f"{across.upper()} error", xlim=(0, None), ylim=(0, None))
        title(axes, str(name))
    row[0].set_ylabel(f"{up.upper()} error")
    legend(figure)
    return figure
