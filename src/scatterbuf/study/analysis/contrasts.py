"""A claim as a difference between cells of results, and the look-up of those cells."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import pandas as pd

from scatterbuf.model.arrays import Floats
from scatterbuf.study.analysis.verdicts import Expectation, judge

# The columns of these tables that name a cell. A claim about flows has no use for the rest.
KEYS = {
    "simulations": ("set", "flow", "method", "sigma", "due_factor", "protocol"),
    "misjudged": ("set", "method", "sigma", "true_sigma", "distribution", "protocol"),
    "flows": ("set", "flow"),
}

# What "unchanged" is taken to mean: for SC and APL a share of the cell that is compared with.
ABSOLUTE_MARGINS = {"sp": 0.02, "tpcp": 0.02}
RELATIVE_MARGINS = {"sc": 0.05, "apl": 0.01}

Cell = dict[str, Any]
Terms = list[tuple[int, Cell]]


class Claim(NamedTuple):
    family: str
    section: str
    statement: str
    metric: str
    expect: Expectation
    table: str = "simulations"


class Contrast(NamedTuple):
    claim: Claim
    cell: str
    terms: Terms
    """Signed cells. The last is the one that the others are compared with."""


def change(cell: Cell, key: str, before: Any, after: Any) -> Terms:
    return [(1, cell | {key: after}), (-1, cell | {key: before})]


def minus(first: Terms, second: Terms) -> Terms:
    return first + [(-sign, cell) for sign, cell in second]


class Evidence:
    """Per-instance results, by cell."""

    def __init__(self, tables: dict[str, pd.DataFrame]) -> None:
        # Sorted, so that the rows of any two cells of a set pair up by instance.
        self.tables = {name: table.sort_values("instance") for name, table in tables.items()}
        self.rows = {
            name: table.groupby(list(KEYS[name])).indices for name, table in self.tables.items()
        }

    def values(self, claim: Claim, cell: Cell) -> Floats | None:
        rows = self.rows[claim.table].get(tuple(cell[key] for key in KEYS[claim.table]))
        return None if rows is None else self.tables[claim.table][claim.metric].to_numpy()[rows]

    def differences(self, contrast: Contrast) -> tuple[list[Floats], float] | None:
        """Per set the paired differences, and the mean of the last cell; None if one is missing."""
        by_set: dict[str, Floats] = {}
        for sign, cell in contrast.terms:
            if (values := self.values(contrast.claim, cell)) is None:
                return None
            by_set[cell["set"]] = by_set.get(cell["set"], 0.0) + sign * values
        assert values is not None
        return list(by_set.values()), float(values.mean())


def judge_all(contrasts: Iterable[Contrast], evidence: Evidence) -> pd.DataFrame:
    """One row per contrast that the study has the cells for."""
    testable = [(c, found) for c in contrasts if (found := evidence.differences(c)) is not None]
    rows = []
    for (claim, cell, terms), (samples, reference) in testable:
        margin = 0.0
        if claim.expect == "zero":
            margin = (
                ABSOLUTE_MARGINS.get(claim.metric) or RELATIVE_MARGINS[claim.metric] * reference
            )
        verdict = judge(samples, claim.expect, margin, len(testable))
        protocol = "any" if claim.table == "flows" else terms[0][1]["protocol"]
        facts = (claim.section, claim.statement, claim.metric, claim.expect, margin, reference)
        rows.append((f"{claim.family}: {cell}", protocol, *verdict, claim.family, cell, *facts))
    columns = ["claim", "protocol", "verdict", "effect", "low", "high", "family", "cell"]
    columns += ["section", "statement", "metric", "expect", "margin", "reference"]
    return pd.DataFrame(rows, columns=columns)
