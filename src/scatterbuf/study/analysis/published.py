"""Our results beside the paper's Tables 1 and 2."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from scatterbuf.study.storage.schemas import METRICS
from scatterbuf.support.atomic import Location

CELL = ["set", "sigma", "due_factor"]
KEYS = [*CELL, "method", "metric"]
RELATIVE = ("sc", "apl")
INSTANCES = 200  # per set, in the paper
NORMAL_95 = 1.96
# The mean errors that the reproduction aims at.
AIMS = {"sp": 0.015, "sc": 0.2, "tpcp": 0.02, "apl": 0.015}


def read_published(path: Location) -> pd.DataFrame:
    """The distinct values: both tables print those for sigma 0.3 and due factor 1.1."""
    table = pd.read_csv(path).drop_duplicates(KEYS)
    return table[[*KEYS, "value"]].rename(columns={"value": "published"})


def tabulated(published: pd.DataFrame) -> set[tuple[float, float]]:
    """The pairs of a sigma and a due factor that the paper has values for."""
    return set(zip(published["sigma"], published["due_factor"], strict=True))


def by_metric(summary: pd.DataFrame) -> pd.DataFrame:
    """A summary with one row per metric, in the columns `metric`, `value` and `se`."""
    keys = [name for name in summary.columns if name.removesuffix("_se") not in METRICS]
    parts = (
        summary[keys].assign(metric=name, value=summary[name], se=summary[f"{name}_se"])
        for name in METRICS
    )
    return pd.concat(parts, ignore_index=True)


def compare(
    summary: pd.DataFrame, published: pd.DataFrame, keep: Sequence[str] = ()
) -> pd.DataFrame:
    """Per published value that a summary of one flow has: ours under the protocol `paper`, and
    the error, which for SC and APL is a share of the published value."""
    cells = published.merge(by_metric(summary[summary["protocol"] == "paper"]), on=KEYS)
    scale = cells["published"].where(cells["metric"].isin(RELATIVE), 1.0)
    cells["error"] = (cells["value"] - cells["published"]) / scale
    return cells[[*keep, *KEYS, "published", "value", "se", "error"]]


def with_floor(summary: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """The comparison, and how far our sample and the authors' would differ if one program had made
    both: the `spread` is that difference's standard deviation, and the `floor` its mean size, in
    the error's units. A value is `missed` if 95 % of such differences are smaller than ours."""
    cells = compare(summary, published, keep=["instances"])
    cells["spread"] = cells["se"].astype(float) * np.sqrt(1 + cells.pop("instances") / INSTANCES)
    scale = cells["value"].where(cells["metric"].isin(RELATIVE), 1.0)
    cells["floor"] = math.sqrt(2 / math.pi) * cells["spread"] / scale
    cells["missed"] = (cells["value"] - cells["published"]).abs() > NORMAL_95 * cells["spread"]
    return cells


def cost_levels(comparison: pd.DataFrame) -> pd.DataFrame:
    """Per set, SC's mean `error`, the one `factor` by which ours exceeds the published (a
    geometric mean), and the mean error that is the `rest` once that is divided out."""
    cost = comparison[(comparison["metric"] == "sc") & (comparison["value"] > 0)]
    ratio, sets = cost["value"] / cost["published"], cost["set"]
    factor = np.exp(np.log(ratio).groupby(sets).transform("mean"))
    columns = {"error": (ratio - 1).abs(), "factor": factor, "rest": (ratio / factor - 1).abs()}
    return pd.DataFrame(columns).groupby(sets, sort=False).mean()


def mean_errors(comparison: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """The mean absolute error per metric, as the columns, and per `by`."""
    errors = comparison.assign(error=comparison["error"].abs())
    means = (
        errors.groupby([*by, "metric"], sort=False)["error"].mean().unstack("metric", sort=False)
    )
    return means.reindex(columns=list(METRICS))


def cells_ahead(sc: pd.DataFrame, value: str, method: str, rival: str) -> int:
    """In how many of the cells of a table of SC values the method is below its rival."""
    wide = sc.pivot(index=CELL, columns="method", values=value)
    return int((wide[method] < wide[rival]).sum())


def cost_ratio(sc: pd.DataFrame, value: str, method: str, rival: str) -> float:
    """The method's SC over its rival's, as a geometric mean over the cells where both have any."""
    wide = sc[sc[value] > 0].pivot(index=CELL, columns="method", values=value)
    wide = wide.reindex(columns=[method, rival])
    return float(np.exp(np.log(wide[method] / wide[rival]).mean()))
