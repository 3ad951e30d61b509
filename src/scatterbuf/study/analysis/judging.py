"""A verdict on each claim, in each cell that a study has the results for."""

from collections.abc import Iterator

import pandas as pd

from scatterbuf.study.analysis.claims import Claim, Contrast, Design, contrasts
from scatterbuf.study.analysis.contrasts import Cell, Evidence
from scatterbuf.study.analysis.verdicts import judge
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


def judge_claims(claims: list[Claim], tables: dict[str, pd.DataFrame], held: Cell) -> pd.DataFrame:
    """One row per test. `held` has the study's flow, due factor and distribution."""
    evidence = {name: Evidence(tables[name], keys) for name, keys in KEYS.items()}
    testable = [
        (contrast, found)
        for contrast in _contrasts(claims, tables, held)
        if (
            found := evidence[contrast.claim.table].differences(
                contrast.claim.metric, contrast.terms
            )
        )
    ]
    rows = []
    for (claim, cell, terms), (samples, reference) in testable:
        margin = _margin(claim, reference)
        verdict = judge(samples, claim.expect, margin, len(testable))
        protocol = terms[0][1]["protocol"]
        facts = (claim.section, claim.statement, claim.metric, claim.expect, margin, reference)
        rows.append((f"{claim.family}: {cell}", protocol, *verdict, claim.family, cell, *facts))
    columns = ["claim", "protocol", "verdict", "effect", "low", "high", "family", "cell"]
    columns += ["section", "statement", "metric", "expect", "margin", "reference"]
    return pd.DataFrame(rows, columns=columns)


def _contrasts(
    claims: list[Claim], tables: dict[str, pd.DataFrame], held: Cell
) -> Iterator[Contrast]:
    simulations = tables["simulations"]
    sigmas = sorted(simulations["sigma"].unique())
    levels = {
        "set": simulations.groupby("set")["activities"].mean().sort_values().index.tolist(),
        "method": list(PAPER_METHODS),
        "sigma": sigmas,
        "true_sigma": sorted({sigmas[0], sigmas[-1]}, reverse=True),
        "due_factor": sorted(simulations["due_factor"].unique()),
        "distribution": sorted(set(tables["misjudged"]["distribution"]) - {held["distribution"]}),
    }
    held = held | {"method": "uas", "sigma": sigmas[0], "true_sigma": sigmas[0]}
    for claim in claims:
        for protocol in ("any",) if claim.table == "flows" else PROTOCOLS:
            yield from contrasts(claim, Design(levels, held | {"protocol": protocol}))


def _margin(claim: Claim, reference: float) -> float:
    if claim.expect != "zero":
        return 0.0
    return ABSOLUTE_MARGINS.get(claim.metric) or RELATIVE_MARGINS[claim.metric] * reference
