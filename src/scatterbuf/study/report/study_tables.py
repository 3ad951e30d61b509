"""Tables of the studies that go beyond the paper: frontier, sensitivity and calibration."""

import pandas as pd

from scatterbuf.study.analysis.calibration import PARAMETERS
from scatterbuf.study.analysis.frontier import REFERENCES
from scatterbuf.study.analysis.sensitivity import PAIRS
from scatterbuf.study.storage.schemas import METRICS
from scatterbuf.support.labels import error, figure, method_name, percent
from scatterbuf.support.text_table import Table


def gap_tables(gaps: pd.DataFrame) -> dict[str, Table]:
    return {name: _gap_table(gaps, name) for name in REFERENCES if name in set(gaps["method"])}


def _gap_table(gaps: pd.DataFrame, reference: str) -> Table:
    others = [method for method in gaps["method"].unique() if method != reference]
    rows = []
    for (name, sigma, factor), part in gaps.groupby(["set", "sigma", "due_factor"], sort=False):
        cell = part.set_index("method")
        above = (percent(cell.loc[method, f"gap_to_{reference}"], "+") for method in others)
        rows.append(
            [name, f"{sigma:g}", f"{factor:g}", figure("sc", cell.loc[reference, "sc"]), *above]
        )
    header = ["Set", "Sigma", "Due", f"SC of {reference}", *map(method_name, others)]
    return Table(f"SC above that of {reference}. Protocol: railway.", header, rows, 3)


def sensitivity_table(effects: pd.DataFrame) -> Table:
    protocols = effects["protocol"].unique()
    ahead = [f"{a}_ahead_of_{b}" for a, b in PAIRS]
    rows = []
    for variant, part in effects.groupby("variant", sort=False):
        errors = (error(metric, part[f"{metric}_error"].max()) for metric in METRICS)
        rows.append([str(variant), *errors, *map(str, part[ahead].to_numpy().ravel())])
    duels = [f"{method_name(a)} < {method_name(b)}" for a, b in PAIRS]
    title = (
        "One reading changed at a time: the mean absolute error against the published values, and "
        f"in how many of the {effects['cells'].max()} published cells one SC is below another."
    )
    header = ["Variant", *(metric.upper() for metric in METRICS), *duels * len(protocols)]
    groups = ["", *["error"] * len(METRICS), *(p for p in protocols for _ in PAIRS)]
    return Table(title, header, rows, 1, groups)


def calibration_table(fit: pd.DataFrame, shown: int = 3) -> Table:
    rows = [
        [point["set"], *(f"{point[name]:g}" for name in PARAMETERS)]
        + [error(metric, point[f"{metric}_error"]) for metric in ("apl", "tpcp")]
        + ["yes" * point["best"]]
        for _, point in fit.groupby("set").head(shown).iterrows()
    ]
    title = f"The best generator settings of {len(fit)} tried, by APL and TPCP alone."
    return Table(
        title,
        ["Set", "NC", "RF", "RS", "Start activities", "APL error", "TPCP error", "Chosen"],
        rows,
    )
