"""From an XLS or ODS workbook to sheets."""

import io
from typing import Any

from scatterbuf.inputs.tables.files.cell_values import cell_text
from scatterbuf.inputs.tables.files.sheet import Row, Sheet, leading_space
from scatterbuf.inputs.tasks.limits import MAX_CELLS, check_limit
from scatterbuf.inputs.tasks.messages import Notes
from scatterbuf.support.errors import InputError


def read_other_workbook(data: bytes, kind: str, notes: Notes) -> list[Sheet]:
    """The worksheets that hold anything, visible ones first."""
    import python_calamine as calamine

    try:
        with calamine.CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            visible = calamine.SheetVisibleEnum.Visible
            pages = sorted(book.sheets_metadata, key=lambda page: page.visible != visible)
            sheets = [Sheet(_rows(book.get_sheet_by_name(p.name)), name=p.name) for p in pages]
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A damaged file can make Rust panic, which is no Exception.
        raise InputError(
            f"not a readable {kind} workbook, or protected by a password; "
            "save it again as plain XLSX or CSV"
        ) from error
    notes.add(
        f"Of an {kind} file only the values are read. Save it as XLSX if number formats hold "
        "units, or if row groups or cell indents give the outline."
    )
    return [sheet for sheet in sheets if sheet.rows]


def _rows(page: Any) -> list[Row]:
    check_limit((page.total_height + 1) * (page.total_width + 1), MAX_CELLS, "cells in a sheet")
    rows = []
    for number, values in enumerate(page.to_python(skip_empty_area=False), start=1):
        if any(texts := [cell_text(value) for value in values]):
            indents = {i: leading_space(v) for i, v in enumerate(values) if isinstance(v, str)}
            rows.append(Row(number, texts, indents))
    return rows
