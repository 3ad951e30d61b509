"""Choosing all readings to fit all published values, and how well that choice predicts.

Step 1 picks each method's options, in the calibration's best world. Step 2 tries those options in
the worlds of all the calibration's finalists. For the cross-validation both steps are repeated
without each pair of a sigma and a due factor in turn, and scored on that pair.
"""

import json
from collections.abc import Iterator
from typing import Any

import pandas as pd

from scatterbuf.study.analysis.fitting import (
    CANDIDATE,
    PARAMETERS,
    candidate_errors,
    leaders,
    ranked,
)
from scatterbuf.study.config.derived import combinations
from scatterbuf.study.config.study import PAPER_METHODS, Config

SCREENING_SHARE = 1 / 4  # of the instances, for step 1
Fold = tuple[float, float] | None
"""The sigma and the due factor that are held out."""


def screening_candidates(settings: Config, fit: pd.DataFrame, name: str) -> list[dict[str, Any]]:
    """One method at a time, with each combination of its options."""
    variants = [
        shared | {"methods": [method]} | options
        for shared in combinations(settings["shared"])
        for method in PAPER_METHODS
        for options in combinations(_options_of(settings, method))
    ]
    return _in_worlds(fit[fit["best"]], name, variants)


def final_candidates(
    settings: Config, fit: pd.DataFrame, name: str, screened: pd.DataFrame, published: pd.DataFrame
) -> list[dict[str, Any]]:
    """The options that any fold picked, in each world of the calibration's last round, with the
    resource strength that suited it best."""
    errors = candidate_errors(screened, published)
    picks = [pick for fold in _folds(errors) for pick in _picks(settings, _without(errors, fold))]
    unique = list({json.dumps(pick): pick for pick in picks}.values())
    shape = [column for column in CANDIDATE if column != "resource_strength"]
    return _in_worlds(fit[fit["round"] == fit["round"].max()].drop_duplicates(shape), name, unique)


def choices(
    settings: Config, screened: pd.DataFrame, final: pd.DataFrame, published: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The ranking on all values. And each published value's error under the choice made with it
    (`scored` is "fitted") and under the choice made without it ("held out")."""
    first, second = (candidate_errors(step, published) for step in (screened, final))
    rankings, parts = {}, []
    for fold in _folds(first):
        picks = _picks(settings, _without(first, fold))
        allowed = [r for r in second["reading"].unique() if any(_has(r, pick) for pick in picks)]
        rankings[fold] = ranked(_without(second[second["reading"].isin(allowed)], fold))
        chosen = second.merge(leaders(rankings[fold])[CANDIDATE])
        if fold is None:
            parts.append(chosen.assign(scored="fitted"))
        else:
            parts.append(chosen.drop(_without(chosen, fold).index).assign(scored="held out"))
    ranking = rankings[None]
    return ranking.assign(best=ranking.index.isin(leaders(ranking).index)), pd.concat(parts)


def _options_of(settings: Config, method: str) -> Config:
    given = settings["options"].items()
    return {f"options.{key}": values for key, values in given if key.startswith(f"{method}.")}


def _in_worlds(worlds: pd.DataFrame, name: str, variants: list[Config]) -> list[dict[str, Any]]:
    return [
        world | {"reading": json.dumps(json.loads(world["reading"]) | variant)}
        for world in worlds.loc[worlds["set"] == name, ["reading", *PARAMETERS]].to_dict("records")
        for variant in variants
    ]


def _folds(errors: pd.DataFrame) -> list[Fold]:
    settings = sorted(set(zip(errors["sigma"], errors["due_factor"], strict=True)))
    return [None, *settings] if len(settings) > 1 else [None]


def _without(errors: pd.DataFrame, fold: Fold) -> pd.DataFrame:
    if fold is None:
        return errors
    return errors[(errors["sigma"] != fold[0]) | (errors["due_factor"] != fold[1])]


def _picks(settings: Config, errors: pd.DataFrame) -> list[Config]:
    """Per combination of the shared readings, the best options of all three methods."""
    order = errors.groupby(["method", "reading"])["loss"].mean().sort_values(kind="stable").index

    def best_options(shared: Config) -> Iterator[tuple[str, Any]]:
        for method in PAPER_METHODS:
            best = json.loads(next(r for m, r in order if m == method and _has(r, shared)))
            yield from ((key, best[key]) for key in _options_of(settings, method) if key in best)

    return [shared | dict(best_options(shared)) for shared in combinations(settings["shared"])]


def _has(reading: str, part: Config) -> bool:
    return part.items() <= json.loads(reading).items()
