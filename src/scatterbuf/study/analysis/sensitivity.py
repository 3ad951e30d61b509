"""What each reading does to the fit and to the ranking."""

import pandas as pd

from scatterbuf.study.analysis.published import CELL, cells_ahead, compare, cost_ratio, mean_errors

PAIRS = (("uas", "stc"), ("uas", "rfdff"), ("stc", "rfdff"))


def effects(summary: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """Per variant and protocol, over the cells that the paper tabulates: the mean SC of each
    method, in how many cells one has a lower SC than another, and its ratio to STC's.
    Errors are under `paper`."""
    tabulated = summary.merge(published[CELL].drop_duplicates(), on=CELL)
    rows = []
    for (variant, protocol), part in tabulated.groupby(["variant", "protocol"], sort=False):
        errors = mean_errors(compare(part, published).assign(variant=variant), ["variant"]).mean()
        rows.append(
            {"variant": variant, "protocol": protocol, "cells": len(part.groupby(CELL))}
            | errors.add_suffix("_error").to_dict()
            | part.groupby("method")["sc"].mean().add_suffix("_sc").to_dict()
            | {f"{a}_ahead_of_{b}": cells_ahead(part, "sc", a, b) for a, b in PAIRS}
            | {f"{m}_over_stc": cost_ratio(part, "sc", m, "stc") for m in ("uas", "rfdff")}
        )
    return pd.DataFrame(rows)
