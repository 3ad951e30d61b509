"""The claims of the paper's sections 4.2, 5.2 and 6, as contrasts that data can decide."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, product

import pandas as pd

from scatterbuf.study.analysis.contrasts import (
    Cell,
    Claim,
    Contrast,
    Evidence,
    change,
    judge_all,
    minus,
)
from scatterbuf.study.analysis.verdicts import Expectation
from scatterbuf.study.config.study import PAPER_METHODS

VERBS: dict[Expectation, str] = {"positive": "rises", "negative": "falls", "zero": "stays"}

Trends = dict[str, Expectation]


@dataclass(frozen=True)
class Design:
    """The levels of the experiment, each in rising order."""

    sets: list[str]
    sigmas: list[float]
    due_factors: list[float]
    due_factor: float
    """The one at which sigma is varied."""
    flow: str
    distribution: str
    other_distributions: list[str]
    protocol: str

    def cell(self, **levels: object) -> Cell:
        return {
            "set": self.sets[0],
            "flow": self.flow,
            "method": "uas",
            "sigma": self.sigmas[0],
            "due_factor": self.due_factor,
            "distribution": self.distribution,
            "protocol": self.protocol,
        } | levels


def judge_claims(
    simulations: pd.DataFrame,
    misjudged: pd.DataFrame,
    flows: pd.DataFrame,
    *,
    flow: str,
    due_factor: float,
    distribution: str,
) -> pd.DataFrame:
    contrasts: list[Contrast] = []
    for index, protocol in enumerate(simulations["protocol"].unique()):
        design = Design(
            sets=simulations.groupby("set")["activities"].mean().sort_values().index.tolist(),
            sigmas=sorted(simulations["sigma"].unique()),
            due_factors=sorted(simulations["due_factor"].unique()),
            due_factor=due_factor,
            flow=flow,
            distribution=distribution,
            other_distributions=sorted(set(misjudged["distribution"]) - {distribution}),
            protocol=protocol,
        )
        for family in (_ranking, _controls, _knowledge, _flow_cost, _due_date, _sigma, _size):
            contrasts += family(design)
        if index == 0:
            contrasts += _flow_structure(design)
    evidence = Evidence({"simulations": simulations, "misjudged": misjudged, "flows": flows})
    return judge_all(contrasts, evidence)


def _against(design: Design, claim: Claim, rival: str) -> Iterator[Contrast]:
    for name, sigma, factor in product(design.sets, design.sigmas, design.due_factors):
        cell = design.cell(set=name, sigma=sigma, due_factor=factor)
        label = f"{name}, sigma {sigma:g}, due {factor:g}"
        yield Contrast(claim, label, change(cell, "method", rival, "uas"))


def _ranking(design: Design) -> Iterator[Contrast]:
    wordings: list[tuple[str, str, Expectation]] = [
        ("sc", "a lower SC than", "negative"),
        ("sp", "a higher SP than", "positive"),
        ("tpcp", "the same TPCP as", "zero"),
    ]
    for (metric, wording, expect), rival in product(wordings, ("stc", "rfdff")):
        statement = f"UAS has {wording} {rival.upper()}"
        claim = Claim(f"uas_vs_{rival}_{metric}", "5.2", statement, metric, expect)
        yield from _against(design, claim, rival)


def _controls(design: Design) -> Iterator[Contrast]:
    for rival, section, wording in (
        ("none", "6", "no buffers"),
        ("ccbm", "1", "centralised buffers"),
        ("vade", "control", "VADE"),
        ("latest", "control", "planning everything late"),
    ):
        claim = Claim(
            f"uas_vs_{rival}_sc", section, f"UAS has a lower SC than {wording}", "sc", "negative"
        )
        yield from _against(design, claim, rival)


def _knowledge(design: Design) -> Iterator[Contrast]:
    """UAS is said to need no knowledge of the distribution, and STC to suffer if it is wrong."""
    unharmed = Claim(
        "uas_needs_no_sigma",
        "6",
        "Planning for the wrong sigma costs UAS no SC",
        "sc",
        "zero",
        "misjudged",
    )
    sturdier = Claim(
        "uas_needs_sigma_less",
        "6",
        "The wrong sigma costs UAS less SC than it costs STC",
        "sc",
        "negative",
        "misjudged",
    )
    ahead = Claim(
        "uas_needs_no_shape",
        "6",
        "Under another distribution than planned for, UAS has a lower SC than STC",
        "sc",
        "negative",
        "misjudged",
    )
    low, high = design.sigmas[0], design.sigmas[-1]
    for name in design.sets:
        for planned, true in ((low, high), (high, low)) if low < high else ():
            cell = design.cell(set=name, true_sigma=true)
            label = f"{name}, planned for {planned:g}, true {true:g}"
            regret = change(cell, "sigma", true, planned)
            yield Contrast(unharmed, label, regret)
            yield Contrast(
                sturdier,
                label,
                minus(regret, change(cell | {"method": "stc"}, "sigma", true, planned)),
            )
        for shape in design.other_distributions:
            cell = design.cell(set=name, true_sigma=low, distribution=shape)
            yield Contrast(ahead, f"{name}, {shape}", change(cell, "method", "stc", "uas"))


def _flow_structure(design: Design) -> Iterator[Contrast]:
    for rival, name in product(("artigues", "chaining"), design.sets):
        terms = change(design.cell(set=name), "flow", rival, "mprra")
        arcs = Claim(
            f"mprra_vs_{rival}_arcs",
            "4.2",
            f"MPRRA adds fewer arcs than {rival}",
            "added_arcs",
            "negative",
            "flows",
        )
        room = Claim(
            f"mprra_vs_{rival}_flexibility",
            "4.2",
            f"MPRRA leaves more flexibility than {rival}",
            "flexibility",
            "positive",
            "flows",
        )
        yield from (Contrast(arcs, name, terms), Contrast(room, name, terms))


def _flow_cost(design: Design) -> Iterator[Contrast]:
    for rival, name, sigma in product(("artigues", "chaining"), design.sets, design.sigmas):
        claim = Claim(
            f"mprra_vs_{rival}_sc",
            "4.2",
            f"With MPRRA, UAS has a lower SC than with {rival}",
            "sc",
            "negative",
        )
        terms = change(design.cell(set=name, sigma=sigma), "flow", rival, "mprra")
        yield Contrast(claim, f"{name}, sigma {sigma:g}", terms)


def _trends(
    design: Design,
    topic: str,
    section: str,
    when: str,
    trends: Trends,
    key: str,
    levels: Sequence[object],
    **fixed: object,
) -> Iterator[Contrast]:
    """Each step from level to level, for each of the paper's methods and each set."""
    sets = design.sets[:1] if key == "set" else design.sets
    for (metric, expect), method, name, step in product(
        trends.items(), PAPER_METHODS, sets, pairwise(levels)
    ):
        statement = f"{metric.upper()} {VERBS[expect]} {when}"
        claim = Claim(f"{metric}_{VERBS[expect]}_{topic}", section, statement, metric, expect)
        label = ", ".join([method, *([name] * (key != "set")), f"{step[0]} to {step[1]}"])
        cell = design.cell(set=name, method=method, **fixed)
        yield Contrast(claim, label, change(cell, key, *step))


def _due_date(design: Design) -> Iterator[Contrast]:
    trends: Trends = {"sp": "positive", "sc": "negative", "tpcp": "positive", "apl": "zero"}
    return _trends(
        design,
        "with_due_date",
        "5.2.1",
        "as the due date grows",
        trends,
        "due_factor",
        design.due_factors,
    )


def _sigma(design: Design) -> Iterator[Contrast]:
    trends: Trends = {"sc": "positive", "tpcp": "negative", "apl": "positive"}
    sigmas = design.sigmas
    yield from _trends(design, "with_sigma", "5.2.2", "as sigma grows", trends, "sigma", sigmas)
    yield from _trends(
        design,
        "with_first_sigma",
        "5.2.2",
        "from low to medium sigma",
        {"sp": "negative"},
        "sigma",
        sigmas[:2],
    )
    yield from _trends(
        design,
        "with_later_sigma",
        "5.2.2",
        "from medium to high sigma",
        {"sp": "zero"},
        "sigma",
        sigmas[1:],
    )


def _size(design: Design) -> Iterator[Contrast]:
    """The smallest set against the largest. They share no instances, so nothing is paired."""
    if len(design.sets) < 2:
        return
    ends = design.sets[0], design.sets[-1]
    tight, loose = ({"due_factor": design.due_factors[index]} for index in (0, -1))
    calm, wild = ({"sigma": design.sigmas[index]} for index in (0, -1))
    cases: list[tuple[str, str, str, Trends, Cell]] = [
        (
            "tight",
            "5.2.1",
            "a tight due date",
            {"sp": "negative", "sc": "positive", "tpcp": "negative"},
            tight,
        ),
        ("loose", "5.2.1", "a loose due date", {"sc": "positive", "tpcp": "zero"}, loose),
        (
            "low_sigma",
            "5.2.2",
            "low sigma",
            {"sp": "negative", "sc": "positive", "tpcp": "negative"},
            calm,
        ),
        (
            "high_sigma",
            "5.2.2",
            "high sigma",
            {"sp": "zero", "sc": "positive", "tpcp": "negative"},
            wild,
        ),
    ]
    for topic, section, when, trends, fixed in cases:
        yield from _trends(
            design,
            f"with_size_{topic}",
            section,
            f"with project size, at {when}",
            trends,
            "set",
            ends,
            **fixed,
        )

    interactions: list[tuple[Claim, Cell, Cell]] = [
        (
            Claim(
                "sc_size_eases",
                "5.2.1",
                "Size raises SC less at a loose due date",
                "sc",
                "negative",
            ),
            loose,
            tight,
        ),
        (
            Claim(
                "sp_size_eases",
                "5.2.1",
                "Size lowers SP less at a loose due date",
                "sp",
                "positive",
            ),
            loose,
            tight,
        ),
        (
            Claim(
                "sc_size_worsens", "5.2.2", "Size raises SC more at high sigma", "sc", "positive"
            ),
            wild,
            calm,
        ),
        (
            Claim(
                "tpcp_size_worsens",
                "5.2.2",
                "Size lowers TPCP more at high sigma",
                "tpcp",
                "negative",
            ),
            wild,
            calm,
        ),
    ]
    for (claim, here, there), method in product(interactions, PAPER_METHODS):
        if here != there:
            first, second = (
                change(design.cell(method=method, **at), "set", *ends) for at in (here, there)
            )
            yield Contrast(claim, method, minus(first, second))
