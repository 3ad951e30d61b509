"""Our results beside the paper's Tables 1 and 2."""

import pandas as pd

from scatterbuf.study.storage.schemas import METRICS
from scatterbuf.support.atomic import Location

CELL = ["set", "sigma", "due_factor"]
KEYS = [*CELL, "method", "metric"]
RELATIVE = ("sc", "apl")


def read_published(path: Location) -> pd.DataFrame:
    """The distinct values: both tables print those for sigma 0.3 and due factor 1.1."""
    table = pd.read_csv(path).drop_duplicates(KEYS)
    return table[[*KEYS, "value"]].rename(columns={"value": "published"})


def by_metric(summary: pd.DataFrame) -> pd.DataFrame:
    """A summary with one row per metric, in the columns `metric`, `value` and `se`."""
    keys = [name for name in summary.columns if name.removesuffix("_se") not in METRICS]
    parts = (
        summary[keys].assign(metric=name, value=summary[name], se=summary[f"{name}_se"])
        for name in METRICS
    )
    return pd.concat(parts, ignore_index=True)


def compare(summary: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """Per published value that a summary of one flow has: ours under the protocol `paper`, and
    the error, which for SC and APL is a share of the published value."""
    cells = published.merge(by_metric(summary[summary["protocol"] == "paper"]), on=KEYS)
    scale = cells["published"].where(cells["metric"].isin(RELATIVE), 1.0)
    cells["error"] = (cells["value"] - cells["published"]) / scale
    return cells[[*KEYS, "published", "value", "se", "error"]]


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
