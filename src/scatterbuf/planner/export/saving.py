"""A plan as a file, in the format that the file's name asks for."""

import json
from pathlib import Path

from scatterbuf.planner.export import spreadsheets
from scatterbuf.planner.plan.result import Plan
from scatterbuf.support.atomic import write_text
from scatterbuf.support.errors import InputError

FORMATS = (".csv", ".xlsx", ".xml", ".json", ".html")


def save(plan: Plan, path: Path) -> None:
    check_destination(path, plan.table.source)
    match path.suffix.lower():
        case ".csv":
            spreadsheets.write_csv(path, plan.to_dict())
        case ".xlsx":
            spreadsheets.write_xlsx(path, plan.to_dict())
        case ".xml":
            from scatterbuf.planner.export.mspdi import write_mspdi

            write_mspdi(path, plan.table, plan.spans, plan.hand_overs_by_position())
        case ".json":
            write_text(path, json.dumps(plan.to_dict(), indent=2) + "\n")
        case _:
            from scatterbuf.planner.report.plan_page import write_report

            write_report(path, plan.to_dict(), plan.calendar)


def check_destination(path: Path, source: Path | None) -> None:
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"{path}: the name must end in one of {', '.join(FORMATS)}")
    if source and source.exists() and path.exists() and path.samefile(source):
        raise InputError(
            f"{path}: this is the input file, which is never overwritten; choose another name"
        )
