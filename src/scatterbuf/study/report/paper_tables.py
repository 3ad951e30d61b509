"""The paper's tables from a summary, and the same beside the published values."""

import pandas as pd

from scatterbuf.study.analysis.published import KEYS, by_metric, mean_errors
from scatterbuf.study.config.study import PAPER_METHODS
from scatterbuf.study.storage.schemas import METRICS
from scatterbuf.support.labels import error, figure, method_name
from scatterbuf.support.text_table import Table

AXES = {"due_factor": "due", "sigma": "sigma"}


def main_flow(summary: pd.DataFrame) -> pd.DataFrame:
    """The rows of the study's first flow method."""
    return summary[summary["flow"] == summary["flow"].iloc[0]]


def paper_tables(
    summary: pd.DataFrame,
    protocol: str,
    focus: tuple[float, float],
    published: pd.DataFrame | None = None,
) -> dict[str, Table]:
    """Tables 1 and 2, and all combinations. With `published`, its values follow in brackets."""
    sigma, factor = focus
    values = by_metric(summary[summary["protocol"] == protocol])
    values["text"] = [figure(*pair) for pair in zip(values["metric"], values["value"], strict=True)]
    note = f"Protocol: {protocol}."
    if published is not None:
        values = values.merge(published, on=KEYS, how="left")
        known = values["published"].notna() & (values["flow"] == summary["flow"].iloc[0])
        pairs = zip(values["metric"], values["published"], strict=True)
        values["text"] = values["text"].mask(
            known, values["text"] + [f" ({figure(*p)})" for p in pairs]
        )
        note += " In brackets: Pang, Su and Shi (2018)."
    shown = values[values["flow"] == summary["flow"].iloc[0]]
    if set(PAPER_METHODS) <= set(shown["method"]):
        shown = shown[shown["method"].isin(PAPER_METHODS)]
    return {
        "table1": _layout(
            f"Table 1. The due date's impact at sigma {sigma:g}. {note}",
            shown[shown["sigma"] == sigma],
            "due_factor",
        ),
        "table2": _layout(
            f"Table 2. Sigma's impact at due factor {factor:g}. {note}",
            shown[shown["due_factor"] == factor],
            "sigma",
        ),
        "all": _all_combinations(f"All combinations. {note}", values),
    }


def _layout(title: str, values: pd.DataFrame, axis: str) -> Table:
    text = values.set_index(["set", "metric", axis, "method"])["text"].to_dict()
    columns = [
        (level, method) for level in values[axis].unique() for method in values["method"].unique()
    ]
    rows = [
        [name, metric.upper(), *(text[name, metric, *column] for column in columns)]
        for name in values["set"].unique()
        for metric in METRICS
    ]
    header = ["Set", "Metric", *(method_name(method) for _, method in columns)]
    return Table(
        title, header, rows, 2, ["", "", *(f"{AXES[axis]} {level:g}" for level, _ in columns)]
    )


def _all_combinations(title: str, values: pd.DataFrame) -> Table:
    text = values.set_index(["set", "sigma", "due_factor", "metric", "flow", "method"])[
        "text"
    ].to_dict()
    columns = values[["flow", "method"]].drop_duplicates().to_numpy().tolist()
    rows = [
        [name, f"{sigma:g}", f"{factor:g}", metric.upper()]
        + [text[name, sigma, factor, metric, *column] for column in columns]
        for name, sigma, factor in values[["set", "sigma", "due_factor"]]
        .drop_duplicates()
        .to_numpy()
        for metric in METRICS
    ]
    header = ["Set", "Sigma", "Due", "Metric", *(method_name(method) for _, method in columns)]
    return Table(title, header, rows, 4, [""] * 4 + [method_name(flow) for flow, _ in columns])


def error_table(comparison: pd.DataFrame) -> Table:
    parts = (
        comparison.assign(part="all"),
        comparison.assign(part=comparison["set"]),
        comparison.assign(part=comparison["method"].map(method_name)),
    )
    errors = mean_errors(pd.concat(parts), ["part"])
    rows = [[str(part), *(error(m, row[m]) for m in METRICS)] for part, row in errors.iterrows()]
    title = f"Mean absolute error against {len(comparison)} published values. Protocol: paper."
    return Table(title, ["Cells", *(metric.upper() for metric in METRICS)], rows)


def flow_table(flows: pd.DataFrame, summary: pd.DataFrame, focus: tuple[float, float]) -> Table:
    """The flow methods side by side, with the SC of each method that ran on all of them."""
    sigma, factor = focus
    at = summary[(summary["sigma"] == sigma) & (summary["due_factor"] == factor)]
    cost = at.pivot(index=["set", "flow"], columns=["method", "protocol"], values="sc").dropna(
        axis=1
    )
    shape = flows.groupby(["set", "flow"], sort=False)[["added_arcs", "flexibility"]].mean()
    rows = [
        [
            name,
            method_name(flow),
            f"{arcs:.2f}",
            f"{room:.3f}",
            *(figure("sc", sc) for sc in cost.loc[name, flow]),
        ]
        for (name, flow), (arcs, room) in shape.iterrows()
    ]
    header = ["Set", "Flow", "Added arcs", "Flexibility"]
    header += [f"SC of {method_name(method)}, {protocol}" for method, protocol in cost.columns]
    return Table(f"Flow methods; SC at sigma {sigma:g} and due factor {factor:g}.", header, rows, 2)
