"""Fitting the generator to the published APL and TPCP, which no buffering method affects."""

import pandas as pd

from scatterbuf.study.analysis.published import CELL, compare, mean_errors
from scatterbuf.study.storage.schemas import GENERATOR_PARAMETERS

PARAMETERS = list(GENERATOR_PARAMETERS)
# Each error counts in units of the error that the reproduction aims at.
AIMS = {"apl": 0.015, "tpcp": 0.02}


def fit(summary: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """The errors of each point of the grid, and whether it is its set's `best`."""
    targets = (
        published[published["metric"].isin(list(AIMS))]
        .groupby([*CELL, "metric"], as_index=False)["published"]
        .mean()  # over the three methods, which differ by the authors' sampling noise alone
        .assign(method="none")
    )
    comparisons = (
        compare(part, targets).assign(**dict(zip(PARAMETERS, point, strict=True)))
        for point, part in summary.groupby(PARAMETERS)
    )
    errors = mean_errors(pd.concat(comparisons), ["set", *PARAMETERS])[list(AIMS)]
    errors["loss"] = sum(errors[metric] / aim for metric, aim in AIMS.items())
    errors = errors.rename(columns={metric: f"{metric}_error" for metric in AIMS}).reset_index()
    errors = errors.sort_values(["set", "loss"], ignore_index=True)
    return errors.assign(best=~errors["set"].duplicated())
