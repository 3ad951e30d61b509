import pytest

from scatterbuf.planner.report import forecast_text, plan_text
from scatterbuf.planner.report.words import chance, rough, signed
from tests.planner.report.records import (
    forecasted,
    planned,
    with_hostile_text,
    with_moved_promises,
)

BOTH = pytest.mark.parametrize(
    ("summary", "result"), [(plan_text.summary, planned), (forecast_text.summary, forecasted)]
)


def test_figures():
    shares = (0, 0.004, 0.01, 0.8, 0.99, 0.996, 1)
    assert [chance(s) for s in shares] == ["0%", "<1%", "1%", "80%", "99%", ">99%", "100%"]
    assert [rough(v) for v in (0.256, 12.34, 100, 1200.4)] == ["0.26", "12.3", "100", "1200"]
    assert [signed(v) for v in (-0.001, 0, 2.5, -10)] == ["0", "0", "+2.5", "-10"]


@BOTH
def test_a_warning_comes_first_and_once_and_is_recalled_last(summary, result):
    record = result().to_dict() | {"warnings": ["No links."], "notes": ["No links.", "Other."]}
    text = summary(record)
    assert text.startswith("WARNING: No links.\n") and text.count("No links.") == 1
    assert "- Other." in text and "WARNING" in text.splitlines()[-1]
    assert "WARNING" not in summary(record | {"warnings": []})


@BOTH
def test_both_give_the_percentiles_and_the_risk_model(summary, result):
    record = result().to_dict()
    text = summary(record)
    for percent in (5, 8, 9):
        assert f"P{percent}0 {record['finish_dates'][f'0.{percent}']}" in " ".join(text.split())
    assert record["risk_model"]["description"] in text and record["risk_model"]["evidence"] in text


@BOTH
def test_a_name_cannot_steer_the_terminal(summary, result):
    assert summary(with_hostile_text(result().to_dict())).replace("\n", "").isprintable()


def test_promises_that_move_are_listed():
    record = planned().to_dict()
    assert "Promises that move" not in plan_text.summary(record)
    text, task = plan_text.summary(with_moved_promises(record, 18)), record["activities"][2]
    assert f"2027-03-01  {task['start_date']}  T3 Pipes, cellar" in text and "and 3 more" in text


def test_a_forecast_gives_the_due_date_the_milestones_and_the_risks():
    record = forecasted().to_dict()
    rows = [" ".join(line.split()) for line in forecast_text.summary(record).splitlines()]
    due = next(row for row in rows if row.startswith("Due date 2027-05-14"))
    assert due.endswith(f"met with {chance(record['due']['probability'])} probability")
    for milestone in record["milestones"]:
        days = (milestone[f"{key}_date"] for key in ("planned", "p50", "p80", "p90"))
        assert " ".join([*days, milestone["id"], milestone["name"]]) in rows
    assert any(row.endswith("Risk: Frost") for row in rows)
