"""The exports' right makespans and dates, through `scatterbuf check` and `scatterbuf plan`."""

import json

import pytest

from scatterbuf.cli.main import main
from tests.inputs.tables.helpers import export

DROP = "--drop-unknown-links"
# The file and its options, the makespan without buffers, and days in 2027 on which tasks start.
CASES = [
    (["indented_summaries.csv"], 12, {"Wire": "03-10"}),
    (["summary_column.csv"], 12, {"Wire": "03-10"}),
    (["parent_column.csv"], 12, {"Wire": "03-10"}),
    (["row_groups.xlsx"], 20, {"Frame": "03-15"}),
    (["p6_bands.csv"], 20, {}),
    (["p6_link_sheet.xlsx"], 14, {}),
    (["p6_wbs.csv"], 24, {}),
    (["p6_level_of_effort.csv"], 20, {"Site management": "03-01"}),
    (["three_sheets.xlsx"], 10, {}),
    (["row_zero.csv"], 12, {}),
    (["numero_sign.csv"], 10, {}),
    (["unique_id_only.csv", "--numbering", "tasks"], 25, {}),
    (["wbs_predecessors.csv"], 21, {}),
    (["ambiguous_rows.xlsx", "--numbering", "rows"], 25, {}),
    (["ff_longer_successor.csv"], 11, {"Long": "03-04"}),
    (["elapsed_lag.csv"], 5, {"Load": "03-05"}),
    (["elapsed_percent.csv"], 15, {"Pour": "03-18"}),
    (["inactive_task.csv"], 7, {}),
    (["under_way.csv"], 5, {}),
    (["start_constraint.csv"], 27, {"Pour": "04-05"}),
    (["dates_only.csv"], 7, {"Pour": "03-04"}),
    (["blank_milestones.csv"], 3, {}),
    (["spanish.csv"], 8, {}),
    (["french_plain.csv"], 7, {}),
    (["polish_cp1250.csv"], 11, {"Ściany nośne": "03-03"}),
    (["ganttproject_lag.csv"], 6, {}),
    (["ganttproject_resources.csv"], 7, {}),
    (["ganttproject_units.csv"], 4, {}),
    (["zero_means_none.csv"], 7, {}),
    (["material_resource.csv"], 5, {}),
    (["units_in_formats.xlsx"], 16, {}),
    (["escaped_return.xlsx"], 2, {"c": "03-02"}),
    (["dangling_link.csv", DROP], 11, {}),
    (["holiday_range.csv", "--holidays", str(export("holiday_range.txt"))], 7, {"Pour": "03-09"}),
    (["max_units_hours_cell.xlsx"], 8, {}),
    (["resource_joins_later.xlsx"], 13, {"Wire": "03-15"}),
    (["task_calendar.csv"], 12, {"Strip": "03-15"}),
    (["elapsed_duration.csv"], 6, {"Strip": "03-08"}),
    (
        ["recurring.csv"],
        12,
        {"Site check 1": "03-01", "Site check 2": "03-08", "Site check 3": "03-15"},
    ),
    (["split_task.csv"], 14, {"Pour": "03-17"}),
    (["finish_deadline.csv"], 11, {"Fence": "03-01"}),
    (["alap.csv"], 13, {"Deliver glass": "03-11"}),
    (["capital_m.csv"], 175, {}),
    (["openproject_relations.csv"], 7, {}),
    (["external_link.csv", DROP], 7, {}),
]
UNLEVELLED = {"three_sheets.xlsx": 5, "max_units_hours_cell.xlsx": 4, "finish_deadline.csv": 9}
each_case = pytest.mark.parametrize(
    ("words", "makespan", "starts"), CASES, ids=[words[0] for words, _, _ in CASES]
)


@pytest.fixture
def run(capsys):
    def run(command, name, *options):
        assert main([command, str(export(name)), "--json", "--start", "2027-03-01", *options]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def days(result, key, names):
    dates = {activity["name"]: activity[key] for activity in result["activities"]}
    return {name: dates[name].removeprefix("2027-") for name in names}


@each_case
def test_check(run, words, makespan, starts):
    result = run("check", *words)
    assert result["makespan"] == UNLEVELLED.get(words[0], makespan)
    assert days(result, "early_start_date", starts) == starts


@each_case
def test_plan(run, words, makespan, starts):
    result = run("plan", *words, "--method", "none", "--uncertainty", "independent")
    assert result["baseline_makespan"] == makespan
    assert days(result, "start_date", starts) == starts


@pytest.mark.parametrize(
    ("name", "confidence", "due"),
    [("sigma_in_days.csv", 0.95, 23.45), ("p10_p90.csv", 0.9, 20), ("triangular.csv", 0.8, 11.97)],
)
def test_estimates(run, name, confidence, due):
    options = ("--method", "none", "--uncertainty", "independent", "--confidence", str(confidence))
    assert run("plan", name, *options)["due_date"] == pytest.approx(due, rel=0.02)


def test_an_earlier_start_leaves_the_files_dates_alone(run):
    result = run("check", "recurring.csv", "--start", "2027-02-22")
    assert days(result, "early_start_date", ["Site check 2"]) == {"Site check 2": "03-08"}


def test_durations_from_dates_skip_the_users_holidays(run):
    result = run("check", "dates_only.csv", "--holidays", "2027-03-02")
    assert days(result, "early_finish_date", ["Dig", "Pour"]) == {"Dig": "03-03", "Pour": "03-09"}
