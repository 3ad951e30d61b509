"""From an XLSX workbook to sheets."""

import io
import re
import warnings
from contextlib import closing
from itertools import islice
from typing import Any

import openpyxl

from scatterbuf.inputs.tables.files.cell_values import cell_text
from scatterbuf.inputs.tables.files.sheet import Row, Sheet, UnreadableCell, leading_space
from scatterbuf.inputs.tasks.limits import MAX_CELLS, MAX_LINKS, check_limit
from scatterbuf.support.errors import InputError

_LAST_EXCEL_ROW = 2**20
_SPACES_PER_INDENT = 3
_GROUPED_ROW = re.compile(rb'<(?:\w+:)?row(?=[^>]*\sr="(\d+)")[^>]*\soutlineLevel="(\d)"')
_FORMULA = UnreadableCell(
    "holds a formula without a saved value; open the file in a spreadsheet program and save it"
)


def read_workbook(data: bytes) -> list[Sheet]:
    """The worksheets that hold anything, visible ones first."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return _read_sheets(data)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its ZIP and XML parsers raise.
        raise InputError("not a readable XLSX workbook; save it again as XLSX or CSV") from error


def _read_sheets(data: bytes) -> list[Sheet]:
    # openpyxl gives either formulas or their saved values, and a missing value looks empty.
    with closing(_open(data, saved_values=False)) as book:
        pages = sorted(book.worksheets, key=lambda page: page.sheet_state != "visible")
        sheets = [Sheet(_rows(page), name=page.title) for page in pages]
    for sheet in sheets:
        if any(cell is _FORMULA for row in sheet.rows for cell in row.cells):
            with closing(_open(data, saved_values=True)) as book:
                _fill_formulas(sheet, book[sheet.name])
    return [sheet for sheet in sheets if sheet.rows]


def _open(data: bytes, *, saved_values: bool) -> Any:
    book = openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=saved_values, keep_links=False
    )
    for page in book.worksheets:
        page.reset_dimensions()  # The size that a sheet claims may be wrong either way.
    return book


def _rows(page: Any) -> list[Row]:
    rows: list[Row] = []
    cell_count, groups = 0, _groups(page)
    for number, cells in enumerate(islice(page.iter_rows(), _LAST_EXCEL_ROW), start=1):
        cell_count += len(cells)
        check_limit(cell_count, MAX_CELLS, "cells in a sheet")
        if any(texts := [_text(cell) for cell in cells]):
            rows.append(Row(number, texts, _indents(cells), groups.get(number, 0)))
        check_limit(len(rows), MAX_LINKS, "filled rows in a sheet")
    return rows


def _fill_formulas(sheet: Sheet, page: Any) -> None:
    texts = {row.number: row.cells for row in sheet.rows}
    for number, cells in enumerate(islice(page.iter_rows(), max(texts)), start=1):
        for index, text in enumerate(texts.get(number, ())):
            saved = cells[index]
            # The type "str" without a value is a formula that gave the empty text.
            if text is _FORMULA and (saved.value is not None or saved.data_type == "str"):
                texts[number][index] = _text(saved)
    sheet.rows[:] = [row for row in sheet.rows if any(row.cells)]


def _text(cell: Any) -> str:
    if cell.value is None:
        return ""
    if cell.data_type == "f":
        return _FORMULA
    if cell.data_type == "e":
        return UnreadableCell(f"holds the error {cell.value}; correct its formula")
    return cell_text(cell.value, cell.number_format if cell.data_type == "n" else "General")


def _indents(cells: Any) -> dict[int, int]:
    spaces = (
        (index, leading_space(cell.value) + _SPACES_PER_INDENT * int(cell.alignment.indent))
        for index, cell in enumerate(cells)
        if isinstance(cell.value, str)
    )
    return {index: count for index, count in spaces if count}


def _groups(page: Any) -> dict[int, int]:
    # When it streams a sheet, openpyxl has no public way to the rows' own attributes.
    with page._get_source() as source:
        return {int(row): int(level) for row, level in _GROUPED_ROW.findall(source.read())}
