"""Every method against STC and UAS, on the same instances and the same draws."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from scatterbuf.study.storage.schemas import METRICS

RIVALS = {"stc", "uas"}
SETTING = ["sigma", "due_factor"]
KEYS = ["set", "protocol", *SETTING, "method"]
COLUMNS = [*KEYS, "rival", "metric", "rival_value", "difference", "low", "high"]


def paired_differences(simulations: pd.DataFrame) -> pd.DataFrame:
    """The method's mean minus the rival's, with a 95 % interval, from the results of one flow.
    Rows without a sigma and a due factor are of each instance's mean over all of them."""
    place = ["set", "protocol", "instance"]
    cells = simulations[[*KEYS, "instance", *METRICS]]
    pooled = cells.groupby([*place, "method"], sort=False, as_index=False)[list(METRICS)].mean()
    cells = pd.concat([pooled, cells], ignore_index=True)
    parts = []
    for rival in sorted(RIVALS & set(cells["method"].unique())):
        theirs = cells[cells["method"] == rival].drop(columns="method")
        pairs = cells[cells["method"] != rival].merge(
            theirs, on=[*place, *SETTING], suffixes=("", "_rival")
        )
        for metric in METRICS:
            pairs[metric] -= pairs[f"{metric}_rival"]
        groups = pairs.drop(columns="instance").groupby(KEYS, sort=False, dropna=False)
        mean, count = groups.mean(), groups.size()
        half = groups.std().mul(stdtrit(count - 1, 0.975) / np.sqrt(count), axis=0)
        parts += [
            pd.DataFrame({"rival_value": mean[f"{metric}_rival"], "difference": mean[metric]})
            .assign(low=mean[metric] - half[metric], high=mean[metric] + half[metric])
            .assign(rival=rival, metric=metric)
            .reset_index()
            for metric in METRICS
        ]
    return pd.concat(parts, ignore_index=True)[COLUMNS] if parts else pd.DataFrame(columns=COLUMNS)
