"""Reading a planner's task table from a CSV or XLSX file."""

import os
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from datetime import datetime
from fractions import Fraction
from pathlib import Path

from scatterbuf.inputs.tables.assembly import Assembly
from scatterbuf.inputs.tables.capacity_sheet import is_capacity_sheet, read_capacity_sheet
from scatterbuf.inputs.tables.cells.numerals import Numerals
from scatterbuf.inputs.tables.columns.headers import HeaderFinder
from scatterbuf.inputs.tables.files.sheet import Sheet
from scatterbuf.inputs.tables.files.source import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, read_sheets
from scatterbuf.inputs.tasks.messages import Notes, listing, located, quoted
from scatterbuf.inputs.tasks.table import TaskTable
from scatterbuf.support.errors import InputError

SUFFIXES = TEXT_SUFFIXES + WORKBOOK_SUFFIXES


def read_table(
    path: str | os.PathLike[str],
    *,
    columns: Mapping[str, str] | None = None,
    capacities: Mapping[str, float | str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    hours_per_day: float = 8,
    days_per_week: float = 5,
) -> TaskTable:
    """Read and check a task table, or raise `InputError`. Assumptions go into its `notes`.

    `columns` maps a field to its header in the file, or to "" to leave the field unread.
    `capacities` win over those in the workbook. `sheet` and `encoding` are detected if omitted.
    """
    path, notes = Path(path), Notes()
    with located(str(path)):
        hours = _positive("--hours-per-day", hours_per_day, most=24)
        days = _positive("--days-per-week", days_per_week, most=7)
        finder = HeaderFinder(columns or {})
        sheets = read_sheets(path, encoding, finder.rate, notes)
        task_sheet = _task_sheet(sheets, sheet, finder, notes)
        listed = _listed_capacities([s for s in sheets if s is not task_sheet], notes)
        with located(f"sheet {quoted(task_sheet.name)}") if len(sheets) > 1 else nullcontext():
            header = finder.find(task_sheet, notes)
            plan = Assembly(task_sheet, header, hours, days, notes)
            tasks, links = plan.tasks(), plan.links()
            available = plan.resources.capacities(listed, capacities or {})
            status_date = plan.status_date()
    starts = (task.planned_start for task in tasks)
    return TaskTable(
        path.stem,
        tasks,
        links,
        available,
        plan.clock.unit,
        hours,
        days,
        notes.sentences(),
        start=min((start for start in starts if isinstance(start, datetime)), default=None),
        status_date=status_date,
    )


def _positive(option: str, value: float, most: int) -> Fraction:
    if not 0.01 <= value <= most:
        raise InputError(f"{option} is {value}; give a number from 0.01 to {most}")
    return Fraction(value).limit_denominator(10_000)


def _task_sheet(
    sheets: Sequence[Sheet], name: str | None, finder: HeaderFinder, notes: Notes
) -> Sheet:
    if name is None:
        best = max(sheets, key=finder.rate_sheet)
        if len(sheets) > 1:
            notes.add(f"Tasks were read from the sheet {quoted(best.name)}; --sheet picks another.")
        return best
    for sheet in sheets:
        if sheet.name.strip().casefold() == name.strip().casefold():
            return sheet
    names = listing(quoted(sheet.name) for sheet in sheets if sheet.name)
    way_out = f"the sheets with content are {names}" if names else "a text file needs no --sheet"
    raise InputError(f"--sheet {quoted(name)} is not there; {way_out}")


def _listed_capacities(sheets: Sequence[Sheet], notes: Notes) -> dict[str, Fraction]:
    source = next(filter(is_capacity_sheet, sheets), None)
    for sheet in sheets:
        if sheet is not source:
            notes.add("These sheets were ignored: {}.", quoted(sheet.name))
    if source is None:
        return {}
    with located(f"sheet {quoted(source.name)}"):
        return read_capacity_sheet(source, Numerals(False, notes))
