"""A user's program, written against the README and docs/ of release 1e54a1f."""

import json
import logging
from datetime import date

import numpy as np
import pytest
from matplotlib.figure import Figure
from openpyxl import Workbook

import scatterbuf
from tests.projects import ROOT, generated, problem_for

CAFE = ROOT / "examples" / "cafe.csv"
METRICS = {"sp", "sc", "tpcp", "apl"}
ACTIVITY = {"id", "name", "duration", "baseline_start", "start", "buffer"}
ACTIVITY |= {"p_on_time", "expected_delay", "criticality"}
PLAN = {"format_version", "name", "unit", "method", "due_date", "baseline_makespan", "end_weight"}
PLAN |= {"metrics", "unbuffered_metrics", "activities", "transfers", "notes"}


@pytest.fixture(scope="module")
def project():
    return scatterbuf.read_project(CAFE, capacities={"Builder": 3})


@pytest.fixture(scope="module")
def plan(project):
    return scatterbuf.plan(project, confidence=0.9, method="optimal", sigma=0.3, seed=2)


def assert_json_keys(record):
    assert set(record) >= PLAN | {"due_on"}
    assert set(record["metrics"]) >= METRICS <= set(record["unbuffered_metrics"])
    assert set(record["activities"][0]) >= ACTIVITY | {"start_date", "finish_date"}
    assert set(record["transfers"][0]) >= {"pred", "succ", "resource", "units"}
    assert record["format_version"] == 1


def test_the_public_names():
    assert set(scatterbuf.__all__) >= {"InputError", "Plan", "plan", "read_project"}
    assert issubclass(scatterbuf.InputError, ValueError)
    with pytest.raises(scatterbuf.InputError):
        scatterbuf.read_project("no such file.csv")


def test_every_keyword_of_read_project(tmp_path):
    rows = [["ID", "Zeit (d)", "Resources"], ["A", "10h", "Dev"], ["B", "1w", "Dev"]]
    book = Workbook()
    sheet = book.create_sheet("Work")
    for row in rows:
        sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    (tmp_path / "a.csv").write_text("\n".join(map(",".join, rows)), encoding="cp1250")
    shared = {"columns": {"duration": "Zeit (d)"}, "capacities": {"Dev": 2}}
    shared |= {"hours_per_day": 10, "days_per_week": 4}
    for project in (
        scatterbuf.read_project(tmp_path / "a.xlsx", sheet="Work", **shared),
        scatterbuf.read_project(str(tmp_path / "a.csv"), encoding="cp1250", **shared),
    ):
        plan = scatterbuf.plan(project, due=6, method="none", end_weight=3.0)
        assert [task.duration for task in plan.activities] == [1, 4]
        assert (plan.baseline_makespan, plan.due_date, plan.unit) == (4, 6, "days")


def test_the_attributes_of_a_plan(plan):
    assert isinstance(plan, scatterbuf.Plan)
    assert (plan.method, plan.unit) == ("optimal", "days")
    assert plan.baseline_makespan < plan.due_date <= plan.finish_by(0.95)
    assert plan.metrics.tpcp == pytest.approx(0.9, abs=0.03)
    assert all(isinstance(note, str) for note in plan.notes)
    for metrics in (plan.metrics, plan.unbuffered_metrics):
        assert all(getattr(metrics, name) > 0 for name in METRICS)
    assert [task.id for task in plan.activities] == [str(number) for number in range(1, 21)]
    assert all(hasattr(plan.activities[0], name) for name in ACTIVITY)
    assert "20 tasks" in plan.summary()
    assert set(plan.to_dict()) >= PLAN


def test_a_plan_on_a_calendar_in_every_form(plan, tmp_path):
    assert plan.on_calendar(date(2027, 3, 1)).to_dict()["activities"][0]["start_date"] == (
        "2027-03-01"
    )
    dated = plan.on_calendar(date(2027, 3, 1), holidays=[date(2027, 3, 1)], workdays=["mon", "thu"])
    assert dated.to_dict()["activities"][0]["start_date"] == "2027-03-04"
    for suffix in ("xlsx", "csv", "json", "html"):
        dated.save(tmp_path / f"plan.{suffix}")
    assert_json_keys(json.loads((tmp_path / "plan.json").read_text()))
    assert "Opening day" in (tmp_path / "plan.html").read_text()
    axes = Figure().subplots()
    assert dated.plot(axes) is axes
    dated.plot().figure.savefig(tmp_path / "plan.png")


@pytest.mark.parametrize("method", ["rfdff", "stc", "uas", "none", "latest", "vade", "ccbm"])
def test_a_due_factor_with_each_method_and_progress_in_the_log(project, method, caplog):
    with caplog.at_level(logging.INFO, "scatterbuf"):
        plan = scatterbuf.plan(project, due_factor=1.5, method=method)
    assert plan.due_date == pytest.approx(1.5 * plan.baseline_makespan)
    assert caplog.records


def test_the_imports_of_a_method():
    from scatterbuf import registry
    from scatterbuf.model.paths import earliest_starts
    from scatterbuf.model.problem import Problem, Schedule

    problem = problem_for(generated(10))
    assert isinstance(problem, Problem)
    assert len(problem.project.durations) == len(problem.project.weights) == problem.project.size
    assert problem.transfers and problem.durations.variances.any()
    sample = problem.durations.draw(problem.streams.rng("training"), 5)
    assert sample.shape == (12, 5)
    assert problem.streams.rng("search").random() != problem.streams.rng("training").random()
    assert problem.due_date >= problem.baseline[-1]
    starts = earliest_starts(problem.network, problem.baseline)
    assert np.array_equal(Schedule(starts).starts, problem.baseline)
    whole = Schedule(starts=starts, transfers=problem.transfers, sample_cost=1.0, bound=0.5)
    assert (whole.transfers, whole.sample_cost, whole.bound) == (problem.transfers, 1.0, 0.5)
    assert set(registry.METHODS) >= {"rfdff", "stc", "uas", "none", "latest", "vade", "ccbm"}
    assert set(registry.METHODS) >= {"optimal", "joint"}
    assert set(registry.FLOWS) >= {"mprra", "artigues", "chaining"}
    assert set(registry.BASELINES) >= {"tabu", "search"}
