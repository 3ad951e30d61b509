"""From an XLSX workbook to sheets."""

import datetime
import io
import re
import warnings
import zipfile
from contextlib import closing
from itertools import islice
from typing import Any

import openpyxl

from scatterbuf.inputs.tables.files.sheet import (
    DateCell,
    NumberCell,
    Row,
    Sheet,
    UnreadableCell,
    clean,
)
from scatterbuf.inputs.tasks.limits import (
    MAX_BYTES,
    MAX_CELLS,
    MAX_MEGABYTES,
    MAX_ROWS,
    check_limit,
)
from scatterbuf.support.errors import InputError

_LAST_EXCEL_ROW = 2**20
_LITERAL = r'(?:"[^"]*"|\\.| )*'
_NUMBER_FORMAT = re.compile(
    rf"(?P<prefix>{_LITERAL})(?P<whole>General|[#,]*0+)(?:\.(?P<decimals>0+))?#*"
    rf"(?P<suffix>{_LITERAL})"
)
_FORMULA = UnreadableCell(
    "holds a formula without a saved value; open the file in a spreadsheet program and save it"
)


def read_workbook(data: bytes) -> list[Sheet]:
    """The worksheets that hold anything, visible ones first."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        check_limit(unpacked, MAX_BYTES, f"bytes ({MAX_MEGABYTES} MB) when unpacked")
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
    cell_count = 0
    for number, cells in enumerate(islice(page.iter_rows(), _LAST_EXCEL_ROW), start=1):
        cell_count += len(cells)
        check_limit(cell_count, MAX_CELLS, "cells in a sheet")
        if any(texts := [_text(cell) for cell in cells]):
            rows.append(Row(number, texts))
        if len(rows) > MAX_ROWS:
            break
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
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "f":
        return _FORMULA
    if cell.data_type == "e":
        return UnreadableCell(f"holds the error {value}; correct its formula")
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        lost = (
            f"was turned into the date or time {str(value).removesuffix(' 00:00:00')}; "
            "format the column as text and type the value again"
        )
        if not isinstance(value, datetime.datetime):
            return UnreadableCell(lost)
        dated = DateCell(lost)
        dated.moment = value
        return dated
    if cell.data_type == "n":
        return _number(value, cell.number_format)
    return clean(str(value))


def _number(value: float, number_format: str) -> NumberCell:
    """Apply the parts of a format that carry meaning, as in `0.00`, `"T"000` and `0 "h"`."""
    digits = f"{value:.15g}"
    prefix, rounded, suffix = "", digits, ""
    if parts := _NUMBER_FORMAT.fullmatch(number_format.split(";")[0]):
        prefix, suffix = (re.sub(r'["\\]', "", parts[side]) for side in ("prefix", "suffix"))
        decimals = len(parts["decimals"] or "")
        if parts["whole"] != "General" and round(value, decimals) == value:
            width = parts["whole"].count("0") + (decimals + 1 if decimals else 0)
            grouping = "," if "," in parts["whole"] else ""
            rounded = f"{value:0{width}{grouping}.{decimals}f}"
    cell = NumberCell(clean(digits + suffix))
    cell.shown = clean(prefix + rounded + suffix)
    return cell
