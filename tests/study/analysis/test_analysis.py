from itertools import product

import pandas as pd
import pyarrow as pa
import pytest

from scatterbuf.study.analysis.calibration import fit
from scatterbuf.study.analysis.frontier import gaps
from scatterbuf.study.analysis.published import compare, mean_errors, read_published
from scatterbuf.study.analysis.sensitivity import effects
from scatterbuf.study.report.paper_tables import paper_tables
from scatterbuf.study.stages.summary import summary_rows
from scatterbuf.support.text_table import Table
from tests.projects import ROOT

PUBLISHED = read_published(ROOT / "config" / "published.csv")
METRICS = ["sp", "sc", "tpcp", "apl"]


def as_published():
    """A summary that hits every published value."""
    wide = PUBLISHED.pivot(
        index=["set", "sigma", "due_factor", "method"], columns="metric", values="published"
    )
    return wide.reset_index().assign(
        flow="mprra", protocol="paper", **{f"{m}_se": 0.0 for m in METRICS}
    )


def test_errors_are_absolute_for_probabilities_and_relative_for_the_rest():
    summary = as_published().eval("sp = sp - 0.01").eval("sc = sc * 1.2")
    comparison = compare(summary, PUBLISHED)
    assert len(comparison) == 180
    assert mean_errors(comparison, ["set"]).loc["J20"].tolist() == pytest.approx([0.01, 0.2, 0, 0])


def test_the_paper_has_uas_ahead_of_stc_in_12_of_its_15_cells():
    (row,) = effects(as_published().assign(variant="x"), PUBLISHED).itertuples()
    assert (row.cells, row.uas_ahead_of_stc, row.sc_error) == (15, 12, 0)


def test_calibration_looks_at_apl_and_tpcp_alone():
    exact = (
        as_published()
        .query("method == 'stc'")
        .assign(method="none", network_complexity=1.5, resource_factor=1.0, start_activities=3)
    )
    right = exact.assign(resource_strength=0.1, sp=0.0, sc=1e6)
    wrong = exact.assign(resource_strength=0.2).eval("apl = apl * 1.01")
    assert (
        fit(pd.concat([wrong, right]), PUBLISHED).query("best")["resource_strength"].tolist()
        == [0.1] * 3
    )


def test_gaps():
    summary = pd.DataFrame(
        {"method": ["stc", "optimal"], "sc": [12.0, 10.0], "seconds": [1.0, 2.0]}
    )
    summary = summary.assign(
        set="a", flow="f", sigma=0.3, due_factor=1.1, protocol="railway", sc_se=0.0
    )
    found = gaps(summary, summary)
    assert found["gap_to_optimal"].tolist() == pytest.approx([0.2, 0])
    assert found["gap_to_joint"].isna().all()


def test_the_summary_has_means_and_standard_errors():
    key = {"set": "a", "flow": "f", "method": "m", "sigma": 0.3, "due_factor": 1.1, "activities": 5}
    rows = [
        key | {"protocol": p} | dict.fromkeys(METRICS, v) for v, p in product([1.0, 2.0, 6.0], "xy")
    ]
    first, _ = summary_rows([pa.Table.from_pylist(rows[:1]), pa.Table.from_pylist(rows[1:])])
    assert (first["sc"], first["sc_se"], first["instances"]) == pytest.approx(
        (3, (7 / 3) ** 0.5, 3)
    )


def test_tables_have_the_papers_layout():
    tables = paper_tables(as_published().eval("apl = apl + 1"), "paper", (0.3, 1.1), PUBLISHED)
    assert tables["table1"].flat_header()[2:6] == [
        "due 1.05 RFDFF",
        "due 1.05 STC",
        "due 1.05 UAS",
        "due 1.1 RFDFF",
    ]
    assert tables["table1"].rows[3][:3] == ["J10", "APL", "34.19 (33.19)"]
    assert tables["table2"].rows[8][-1] == "0.6924 (0.6924)"
    assert all("Protocol: paper" in table.title for table in tables.values())


def test_text_stays_text_in_latex_and_markdown():
    table = Table("50 %", ["a"], [[r"x_1 & \input{y} | <b>"]])
    assert (
        r"x\_1 \& \textbackslash{}input\{y\} \textbar{} \textless{}b\textgreater{} \\"
        in table.latex()
    )
    assert r"\caption{50 \%}" in table.latex()
    assert r"| x_1 & \\input{y} \| \<b\> |" in table.markdown()
