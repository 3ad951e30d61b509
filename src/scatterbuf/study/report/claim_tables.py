"""Verdicts for readers: a tally per claim, and the tests behind it."""

from typing import NamedTuple

import pandas as pd

from scatterbuf.support.labels import MISSING
from scatterbuf.support.text_table import Table

VERDICTS = ("holds", "undecided", "fails")
PROTOCOLS = ("paper", "railway")


class Finding(NamedTuple):
    statement: str
    section: str
    tallies: dict[str, dict[str, int]]
    """Per protocol, how many cells have each verdict."""
    details: Table


def findings(claims: pd.DataFrame) -> list[Finding]:
    result = []
    for _, tests in claims.groupby("family", sort=False):
        tallies = {}
        for protocol in PROTOCOLS:
            verdicts = tests.loc[tests["protocol"].isin([protocol, "any"]), "verdict"].tolist()
            tallies[protocol] = {v: verdicts.count(v) for v in VERDICTS if v in verdicts}
        first = tests.iloc[0]
        result.append(Finding(first["statement"], first["section"], tallies, _details(tests)))
    return result


def _details(tests: pd.DataFrame) -> Table:
    rows = [
        [t.cell, t.protocol, t.verdict, f"{t.effect:+.3g}", f"{t.low:+.3g} to {t.high:+.3g}"]
        for t in tests.itertuples()
    ]
    first = tests.iloc[0]
    expected = {"zero": "near zero"}.get(first["expect"], first["expect"])
    title = (
        f"The effect is a difference in {first['metric']}; the claim says that it is {expected}."
    )
    return Table(title, ["Cell", "Protocol", "Verdict", "Effect", "Interval"], rows, 3)


def tally_text(tally: dict[str, int]) -> str:
    """For example "holds in all 27" or "holds 5, undecided 2, fails 20"."""
    if len(tally) == 1:
        ((verdict, count),) = tally.items()
        return f"{verdict} in all {count}"
    return ", ".join(f"{verdict} {count}" for verdict, count in tally.items()) or MISSING


def verdict_table(claims: pd.DataFrame) -> Table:
    rows = [
        [finding.statement, finding.section, *(tally_text(finding.tallies[p]) for p in PROTOCOLS)]
        for finding in findings(claims)
    ]
    title = f"Verdicts of {len(claims):,} tests, counted over each claim's cells."
    return Table(title, ["Claim", "Section", *(f"Protocol {p}" for p in PROTOCOLS)], rows, 4)
