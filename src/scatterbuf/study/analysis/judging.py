"""A verdict on each claim, in each cell that a study has the results for."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from scatterbuf.study.analysis.claims import Claim, Contrast, Design, contrasts
from scatterbuf.study.analysis.contrasts import Cell, Evidence
from scatterbuf.study.analysis.published import CELL
from scatterbuf.study.analysis.verdicts import judge, outcome
from scatterbuf.study.config.study import PAPER_METHODS

PROTOCOLS = ("paper", "railway")
# The columns of these tables that name a cell. A claim about flows has no use for the rest.
KEYS = {
    "simulations": ("set", "flow", "method", "sigma", "due_factor", "protocol"),
    "misjudged": ("set", "method", "sigma", "true_sigma", "distribution", "protocol"),
    "flows": ("set", "flow"),
}
# What "unchanged" is taken to mean: for SC and APL a share of the cell that is compared with.
ABSOLUTE_MARGINS = {"sp": 0.02, "tpcp": 0.02}
RELATIVE_MARGINS = {"sc": 0.05, "apl": 0.01}
OF_THE_CLAIM = ["family", "source", "section", "statement", "metric", "expect"]
COLUMNS = ["claim", "protocol", "verdict", "effect", "low", "high", "cell", *OF_THE_CLAIM]
COLUMNS += ["margin", "reference", "by_construction", "published_effect", "published_verdict"]


def judge_claims(
    claims: list[Claim],
    tables: dict[str, pd.DataFrame],
    held: Cell,
    published: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """One row per test. `held` has the study's flow, due factor and distribution."""
    evidence = {name: Evidence(tables[name], keys) for name, keys in KEYS.items()}
    testable = [
        (test, found)
        for test in _contrasts(claims, tables, held)
        if (found := evidence[test.claim.table].differences(test.claim.metric, test.terms))
    ]
    counted = sum(not _by_construction(test) for test, _ in testable)
    printed = None if published is None else _as_evidence(published)
    rows = []
    for test, (samples, reference) in testable:
        claim, margin = test.claim, _margin(test.claim, reference)
        rows.append(
            {"claim": f"{claim.family}: {test.cell}", "cell": test.cell, "protocol": test.protocol}
            | judge(samples, claim.expect, margin, max(counted, 1))._asdict()
            | {name: getattr(claim, name) for name in OF_THE_CLAIM}
            | {"margin": margin, "reference": reference, "by_construction": _by_construction(test)}
            | _in_print(test, printed)
        )
    types = {"by_construction": bool, "published_effect": float}
    return pd.DataFrame(rows, columns=COLUMNS).astype(types)


def _contrasts(
    claims: list[Claim], tables: dict[str, pd.DataFrame], held: Cell
) -> Iterator[Contrast]:
    simulations = tables["simulations"]
    sigmas = sorted(simulations["sigma"].unique())
    levels = {
        "set": simulations.groupby("set", observed=True)["activities"]
        .mean()
        .sort_values()
        .index.tolist(),
        "method": list(PAPER_METHODS),
        "sigma": sigmas,
        "true_sigma": sorted({sigmas[0], sigmas[-1]}, reverse=True),
        "due_factor": sorted(simulations["due_factor"].unique()),
        "distribution": sorted(set(tables["misjudged"]["distribution"]) - {held["distribution"]}),
    }
    held = held | {"method": "uas", "sigma": sigmas[0], "true_sigma": sigmas[0]}
    one_method = {"method": [m for m in PAPER_METHODS if (simulations["method"] == m).any()][-1:]}
    for claim in claims:
        for protocol in ("any",) if claim.table == "flows" else PROTOCOLS:
            # Here all methods have the same finishes, so three tests would be one test thrice.
            is_shared = protocol == "paper" and claim.metric in ("tpcp", "apl")
            design = Design(
                levels | one_method if is_shared else levels, held | {"protocol": protocol}
            )
            yield from contrasts(claim, design)


def _by_construction(test: Contrast) -> bool:
    return test.protocol in test.claim.by_construction


def _margin(claim: Claim, reference: float) -> float:
    if claim.expect != "zero":
        return 0.0
    return ABSOLUTE_MARGINS.get(claim.metric) or RELATIVE_MARGINS[claim.metric] * reference


def _as_evidence(published: pd.DataFrame) -> Evidence:
    """Each published mean as a sample of one."""
    keys = (*CELL, "method")
    wide = published.pivot(index=list(keys), columns="metric", values="published")
    return Evidence(wide.reset_index().assign(instance="mean"), keys)


def _in_print(test: Contrast, printed: Evidence | None) -> dict[str, Any]:
    """The same difference between the published values, which come without any interval."""
    claim = test.claim
    is_tabulated = claim.table == "simulations" and "flow" not in claim.change
    found = printed.differences(claim.metric, test.terms) if printed and is_tabulated else None
    if found is None:
        return {"published_verdict": "unpublished"}
    effect = float(sum(sample[0] for sample in found[0]))
    verdict = outcome(effect, effect, claim.expect, _margin(claim, found[1]))
    return {"published_effect": effect, "published_verdict": verdict}
