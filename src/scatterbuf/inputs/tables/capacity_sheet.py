"""The worksheet that lists the resources and their capacities."""

import re
from collections.abc import Sequence
from fractions import Fraction
from itertools import dropwhile

from scatterbuf.inputs.tables.cells.numerals import Numerals
from scatterbuf.inputs.tables.columns.vocabulary import CAPACITY_HEADERS, Vocabulary
from scatterbuf.inputs.tables.files.sheet import Row, Sheet
from scatterbuf.inputs.tables.records import Record
from scatterbuf.inputs.tasks.limits import MAX_ROWS, MAX_TITLE_ROWS, check_limit
from scatterbuf.inputs.tasks.messages import quoted
from scatterbuf.support.errors import InputError

_SHEET_NAME = re.compile("resource|capacit", re.IGNORECASE)
_VOCABULARY = Vocabulary(CAPACITY_HEADERS)


def is_capacity_sheet(sheet: Sheet) -> bool:
    return bool(_SHEET_NAME.search(sheet.name)) and _layout(sheet) is not None


def read_capacity_sheet(sheet: Sheet, numerals: Numerals) -> dict[str, Fraction]:
    check_limit(len(sheet.rows), MAX_ROWS, "rows")
    rows, columns = _layout(sheet) or ([], {})
    capacities: dict[str, Fraction] = {}
    spellings: dict[str, str] = {}
    for row in rows:
        record = Record(row.number, {field: row.cell(index) for field, index in columns.items()})
        if record.has("resource") and record.has("capacity"):
            spelling, text = record.label("resource"), record.text("capacity")
            name = spellings.setdefault(spelling.casefold(), spelling)
            with record.at("capacity"):
                amount = numerals.parse_share(text)
                if capacities.setdefault(name, amount) != amount:
                    raise InputError(f"{quoted(name)} has a second capacity; keep only one")
    return capacities


def _layout(sheet: Sheet) -> tuple[Sequence[Row], dict[str, int]] | None:
    """The rows that hold capacities, and the columns of the name and the capacity."""
    for position, row in enumerate(sheet.rows[: MAX_TITLE_ROWS + 1]):
        meanings = [(m, i) for i, cell in enumerate(row.cells) if (m := _VOCABULARY.meaning(cell))]
        columns = {field: index for (field, _), index in sorted(meanings, reverse=True)}
        if len(columns) == len(CAPACITY_HEADERS):
            return sheet.rows[position + 1 :], columns
    # Two columns explain themselves, under any header or none.
    if all(not any(row.cells[2:]) for row in sheet.rows):
        rows = list(dropwhile(lambda row: not row.cell(1)[:1].isdigit(), sheet.rows))
        return (rows, {"resource": 0, "capacity": 1}) if rows else None
    return None
