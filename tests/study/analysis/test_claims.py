from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from scatterbuf.study.analysis.claims import read_claims
from scatterbuf.study.analysis.judging import judge_claims
from scatterbuf.study.analysis.verdicts import judge
from scatterbuf.study.storage.schemas import MISJUDGED
from tests.projects import ROOT


def verdicts(uas_effect=0.0, apl_per_due=0.0, apl_noise=0.01, size_effect=0.0, mprra_effect=0.0):
    """Claims on made-up results, in which instances differ far more than methods do."""
    rng, parts, flows = np.random.default_rng(0), [], []
    for name, size in (("small", 10), ("large", 30)):
        level, names = rng.normal(100, 20, 80), [f"i{n}" for n in range(80)]
        for method, factor in product(("stc", "uas"), (1.1, 1.2)):
            cell = {
                "set": name,
                "flow": "mprra",
                "method": method,
                "sigma": 0.3,
                "due_factor": factor,
            }
            sc = level + size_effect * size + uas_effect * (method == "uas") + rng.normal(0, 1, 80)
            apl = 100 + apl_per_due * factor + rng.normal(0, apl_noise, 80)
            values = {
                "instance": names,
                "protocol": "paper",
                "activities": size,
                "sp": 0.5,
                "tpcp": 0.5,
            }
            parts.append(
                pd.DataFrame(cell | values | {"sc": sc, "apl": apl}).sample(
                    frac=1, random_state=rng
                )
            )
        for flow in ("mprra", "artigues"):
            arcs = level + mprra_effect * (flow == "mprra") + rng.normal(0, 1, 80)
            flows.append(
                pd.DataFrame(
                    {
                        "set": name,
                        "instance": names,
                        "flow": flow,
                        "added_arcs": arcs,
                        "flexibility": 0.5,
                    }
                )
            )
    tables = pd.concat(parts), pd.DataFrame(columns=MISJUDGED.names), pd.concat(flows)
    claims = judge_claims(
        read_claims(ROOT / "config" / "claims.yaml"),
        dict(zip(("simulations", "misjudged", "flows"), tables, strict=True)),
        {"flow": "mprra", "due_factor": 1.1, "distribution": "lognormal"},
    )
    assert not claims.duplicated(["claim", "protocol"]).any()
    return claims.groupby("family")["verdict"].agg(set)


@pytest.mark.parametrize(("sign", "expected"), [(1, "holds"), (-1, "fails"), (0, "undecided")])
def test_a_known_effect_its_opposite_and_none_give_the_three_verdicts(sign, expected):
    found = verdicts(uas_effect=-2 * sign, size_effect=2 * sign, mprra_effect=-2 * sign)
    assert (
        found["uas_vs_stc_sc"]
        == found["sc_rises_with_size_tight"]
        == found["mprra_vs_artigues_arcs"]
        == {expected}
    )
    assert "uas_vs_rfdff_sc" not in found


@pytest.mark.parametrize(
    ("slope", "noise", "expected"), [(0, 0.1, "holds"), (50, 0.1, "fails"), (0, 30, "undecided")]
)
def test_a_claim_of_no_change_needs_evidence_too(slope, noise, expected):
    assert verdicts(apl_per_due=slope, apl_noise=noise)["apl_stays_with_due_date"] == {expected}


def test_intervals_are_welchs_with_bonferronis_correction():
    rng = np.random.default_rng(0)
    first, second = rng.normal(3, 1, 12), rng.normal(1, 4, 30)
    expected = stats.ttest_ind(first, second, equal_var=False).confidence_interval(1 - 0.05 / 7)
    assert judge([first, -second], "positive", 0, tests=7)[2:] == pytest.approx(tuple(expected))


def test_one_instance_decides_nothing():
    assert judge([np.array([5.0])], "positive", 0, tests=1).verdict == "undecided"
