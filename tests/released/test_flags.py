"""Every flag of `scatterbuf plan` in release 1e54a1f."""

import json
import subprocess
import sys
from importlib.metadata import entry_points

import pytest
from openpyxl import Workbook

from tests.released.test_python import assert_json_keys

ROWS = [["ID", "Zeit", "Predecessors", "Resources"], ["A", 3, "", "Dev"], ["B", 4, "A", "Dev"]]
(main,) = (point.load() for point in entry_points(group="console_scripts", name="scatterbuf"))


@pytest.fixture
def plan(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text("\n".join(",".join(map(str, row)) for row in ROWS))

    def run(words):
        assert main(["plan", *words.split(), "--column", "duration=Zeit", "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_all_flags_at_once(plan, tmp_path):
    (tmp_path / "off.txt").write_text("2027-03-02 a comment\n")
    record = plan(
        "a.csv --confidence 90% --method optimal --sigma 0.2 --end-weight 9 --seed 3 "
        "--capacity Dev=1 --encoding cp1250 --hours-per-day 7 --days-per-week 4 "
        "--start 2027-03-01 --holidays 2027-03-01 --holiday off.txt --workdays mon,tue,wed,thu "
        "--output out.csv -o out.xlsx --report out.html --quiet"
    )
    assert_json_keys(record)
    assert (record["method"], record["end_weight"]) == ("optimal", 9)
    assert record["activities"][0]["start_date"] == "2027-03-03"
    assert {path.suffix for path in tmp_path.glob("out.*")} == {".csv", ".xlsx", ".html"}


@pytest.mark.parametrize(
    ("deadline", "due_date"),
    [("--due 9", 9), ("--due 2027-03-12 --start 2027-03-01", 10), ("--due-factor 2", 14)],
)
def test_deadlines_and_sheets(plan, deadline, due_date):
    book = Workbook()
    sheet = book.create_sheet("Work")
    for row in ROWS:
        sheet.append(row)
    book.save("a.xlsx")
    assert plan(f"a.xlsx --sheet Work --method stc -q {deadline}")["due_date"] == due_date


def test_the_version():
    command = [sys.executable, "-m", "scatterbuf", "--version"]
    assert subprocess.check_output(command, text=True).startswith("scatterbuf ")
