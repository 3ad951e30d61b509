"""The rows below the header that describe tasks."""

import re
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass

from scatterbuf.inputs.tables.columns.headers import TIME_FIELDS, Header
from scatterbuf.inputs.tables.files.sheet import (
    Row,
    Sheet,
    UnreadableCell,
    is_blank,
    one_line,
    shown,
)
from scatterbuf.inputs.tasks.limits import MAX_ROWS, MAX_TASKS, check_limit
from scatterbuf.inputs.tasks.messages import Notes, located, quoted
from scatterbuf.support.errors import InputError

_TOTAL = re.compile(
    r"(grand |sub[- ]?|project )?(totals?|sum)( (project|duration|time|days|hours|weeks))* ?:?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Record:
    """One row's cells by field."""

    row: int
    cells: Mapping[str, str]

    def text(self, field: str) -> str:
        cell = self.cells.get(field, "")
        if isinstance(cell, UnreadableCell):
            raise InputError(f"row {self.row}: the {field} cell {cell}")
        return cell

    def label(self, field: str) -> str:
        return one_line(shown(self.text(field)))

    def has(self, field: str) -> bool:
        return not is_blank(self.cells.get(field, ""))

    def has_time(self) -> bool:
        return any(map(self.has, TIME_FIELDS))

    def at(self, field: str) -> AbstractContextManager[None]:
        """Make the errors raised inside name this row and the field."""
        return located(f"row {self.row}, {field}")


def read_records(sheet: Sheet, header: Header, notes: Notes) -> list[Record]:
    check_limit(len(sheet.rows), MAX_ROWS, f"rows, for at most {MAX_TASKS:,} tasks")
    rows = []
    for row in sheet.rows:
        if row in (header.row, header.unit_row):
            continue
        if reason := _reason_to_skip(row, header):
            notes.add(f"{reason} were skipped (row {{}}).", row.number)
        else:
            rows.append(row)
    if not rows:
        raise InputError(f"no tasks below the header in row {header.row.number}; add a row each")
    if sheet.delimiter:
        _check_widths(rows, header, sheet.delimiter)
    _note_unused_columns(rows, header, notes)
    return [
        Record(row.number, {field: row.cell(index) for field, index in header.columns.items()})
        for row in rows
    ]


def _reason_to_skip(row: Row, header: Header) -> str | None:
    cells = {field: row.cell(index) for field, index in header.columns.items()}
    filled = [cell for cell in row.cells if cell]
    if row.number < header.row.number:
        return "Rows above the header"
    if all(one_line(cell).casefold() == header.title(f).casefold() for f, cell in cells.items()):
        return "Repeated headers"
    identity = (cells.get(field, "") for field in ("id", "label", "name", "predecessors"))
    if _TOTAL.fullmatch(filled[0]) and all(c == filled[0] or is_blank(c) for c in identity):
        return "Totals"
    # Where tasks have both an ID and a name, a lone cell is a heading or a footer.
    lone = len(filled) == 1 and "name" in cells and bool({"id", "label"} & cells.keys())
    wordless = not any(character.isalnum() for cell in cells.values() for character in cell)
    if wordless or (lone and not any(map(cells.get, TIME_FIELDS))):
        return "Headings and remarks"
    return None


def _check_widths(rows: list[Row], header: Header, delimiter: str) -> None:
    width = len(header.row.cells)
    # Some programs end every row but the header with a delimiter.
    padded_width = max(width, min(len(row.cells) for row in rows))
    for row in rows:
        if len(row.cells) > padded_width or any(row.cells[width:]):
            raise InputError(
                f"row {row.number}: {len(row.cells)} cells under {width} headers; "
                f"put quotation marks around any cell that holds {delimiter!r}"
            )


def _note_unused_columns(rows: list[Row], header: Header, notes: Notes) -> None:
    filled = {index for row in (header.row, *rows) for index, cell in enumerate(row.cells) if cell}
    for index in sorted(filled - set(header.columns.values())):
        title = header.row.cell(index)
        named = title and not isinstance(title, UnreadableCell)
        notes.add(
            "These columns were ignored: {}; --column maps one to a field.",
            quoted(title) if named else f"column {index + 1}",
        )
