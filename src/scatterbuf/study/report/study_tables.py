"""Tables of the studies that go beyond the paper: frontier and sensitivity."""

import pandas as pd

from scatterbuf.study.analysis.sensitivity import PAIRS
from scatterbuf.study.config.products import REFERENCES
from scatterbuf.study.storage.schemas import METRICS
from scatterbuf.support.display.labels import error, figure, method_name, number, percent
from scatterbuf.support.display.text_table import Table


def gap_tables(gaps: pd.DataFrame) -> list[Table]:
    return [
        _gap_table(part, name, protocol)
        for protocol, part in gaps.groupby("protocol", sort=False)
        for name in REFERENCES[protocol]
        if name in set(part["method"])
    ]


def _gap_table(gaps: pd.DataFrame, reference: str, protocol: str) -> Table:
    others = [method for method in gaps["method"].unique() if method != reference]
    rows = []
    for (name, sigma, factor), part in gaps.groupby(["set", "sigma", "due_factor"], sort=False):
        cell = part.set_index("method")
        above = (percent(cell.loc[method, f"gap_to_{reference}"], "+") for method in others)
        rows.append(
            [name, f"{sigma:g}", f"{factor:g}", figure("sc", cell.loc[reference, "sc"]), *above]
        )
    header = ["Set", "Sigma", "Due", f"SC of {reference}", *map(method_name, others)]
    return Table(f"SC above that of {reference}. Protocol: {protocol}.", header, rows, 3)


def sensitivity_table(effects: pd.DataFrame) -> Table:
    protocols = effects["protocol"].unique()
    ahead = [f"{a}_ahead_of_{b}" for a, b in PAIRS]
    rows = []
    for variant, part in effects.groupby("variant", sort=False):
        errors = (error(metric, part[f"{metric}_error"].max()) for metric in METRICS)
        rows.append([str(variant), *errors])
        for result in part.to_dict("records"):
            rows[-1] += [*(str(result[name]) for name in ahead), number(result["uas_over_stc"], 2)]
    duels = [f"{method_name(a)} < {method_name(b)}" for a, b in PAIRS] + ["UAS / STC"]
    title = (
        "One reading changed at a time: the mean absolute error against the published values, "
        f"in how many of the {effects['cells'].max()} published cells one SC is below another, "
        "and the geometric mean of UAS's SC over STC's."
    )
    header = ["Variant", *(metric.upper() for metric in METRICS), *duels * len(protocols)]
    groups = ["", *["error"] * len(METRICS), *(p for p in protocols for _ in duels)]
    return Table(title, header, rows, 1, groups)
