"""How far each method is from the best ones, and what it costs to run."""

import pandas as pd

from scatterbuf.study.config.products import REFERENCES

SETTING = ["set", "flow", "sigma", "due_factor"]


def gaps(summary: pd.DataFrame, timings: pd.DataFrame) -> pd.DataFrame:
    """Each method's SC, its share above that of each reference, and the median CPU seconds per
    schedule (the median, as a job's first schedule also loads the kernels)."""
    cell = [*SETTING, "protocol"]
    rows = summary.loc[summary["protocol"].isin(REFERENCES), [*cell, "method", "sc", "sc_se"]]
    for name in dict.fromkeys(name for names in REFERENCES.values() for name in names):
        reference = rows.loc[rows["method"] == name, [*cell, "sc"]]
        best = rows[cell].merge(reference, on=cell, how="left")["sc"].to_numpy()
        rows[f"gap_to_{name}"] = rows["sc"] / pd.Series(best, rows.index).where(best > 0) - 1
    seconds = timings.groupby([*SETTING, "method"], as_index=False)["seconds"].median()
    return rows.merge(seconds, on=[*SETTING, "method"])
