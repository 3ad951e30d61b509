"""Choosing one reading for all sets, and with it a setting of the generator for each set."""

import pandas as pd

from scatterbuf.study.analysis.published import AIMS, compare
from scatterbuf.study.storage.schemas import GENERATOR_PARAMETERS

PARAMETERS = list(GENERATOR_PARAMETERS)
CANDIDATE = ["reading", "set", *PARAMETERS]


def candidate_errors(summary: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """Per candidate and published value, the `error`, and the `loss`: its size in units of the
    error that the reproduction aims at."""
    errors = compare(summary, published, keep=["reading", *PARAMETERS])
    return errors.assign(loss=errors["error"].abs() / errors["metric"].map(AIMS))


def ranked(errors: pd.DataFrame) -> pd.DataFrame:
    """A row per candidate, with its mean errors and their `loss`. The readings come in the order
    of their `joint_loss`, the mean over the sets of the best loss that the reading allows."""
    sizes = errors.assign(error=errors["error"].abs())
    means = sizes.groupby([*CANDIDATE, "metric"])[["error", "loss"]].mean().unstack("metric")
    table = means["error"].add_suffix("_error").assign(loss=means["loss"].sum(axis=1)).reset_index()
    best = table.pivot_table(index="reading", columns="set", values="loss", aggfunc="min")
    table["joint_loss"] = table["reading"].map(best.mean(axis=1, skipna=False))
    table = table.dropna(subset="joint_loss").rename_axis(columns=None)
    return table.sort_values(["joint_loss", "reading", "set", "loss"], ignore_index=True)


def leaders(ranking: pd.DataFrame, readings: int = 1, settings: int = 1) -> pd.DataFrame:
    """The best readings, each with its best settings for each set. Readings of equal loss, which
    differ in nothing that has an effect, count once."""
    best = ranking.drop_duplicates("joint_loss")["reading"].head(readings)
    return ranking[ranking["reading"].isin(best)].groupby(["reading", "set"]).head(settings)
