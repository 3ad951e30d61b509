"""How far each method is from the best ones, and what it costs to run."""

import pandas as pd

REFERENCES = ("optimal", "joint")
SETTING = ["set", "flow", "sigma", "due_factor"]


def gaps(summary: pd.DataFrame, timings: pd.DataFrame) -> pd.DataFrame:
    """Under `railway`, each method's SC, its share above that of each reference, and the median
    CPU seconds per schedule (the median, as a job's first schedule also loads the kernels)."""
    rows = summary.loc[summary["protocol"] == "railway", [*SETTING, "method", "sc", "sc_se"]]
    for name in REFERENCES:
        reference = rows.loc[rows["method"] == name, [*SETTING, "sc"]]
        best = rows[SETTING].merge(reference, on=SETTING, how="left")["sc"].to_numpy()
        rows[f"gap_to_{name}"] = rows["sc"] / pd.Series(best, rows.index).where(best > 0) - 1
    seconds = timings.groupby([*SETTING, "method"], as_index=False)["seconds"].median()
    return rows.merge(seconds, on=[*SETTING, "method"])
