"""From a path to its sheets."""

from collections.abc import Callable
from pathlib import Path

from scatterbuf.inputs.tables.files.decoding import decode
from scatterbuf.inputs.tables.files.delimited import split_text
from scatterbuf.inputs.tables.files.sheet import Row, Sheet
from scatterbuf.inputs.tasks.limits import MAX_BYTES, MAX_MEGABYTES
from scatterbuf.inputs.tasks.messages import Notes
from scatterbuf.support.errors import InputError

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
_ZIP_MARK = b"PK\x03\x04"
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"


def read_sheets(
    path: Path, encoding: str | None, rate_header: Callable[[Row], tuple[int, ...]], notes: Notes
) -> list[Sheet]:
    """At least one sheet, each with at least one row."""
    data = _read_bytes(path)
    suffix = path.suffix.lower()
    if suffix not in TEXT_SUFFIXES + WORKBOOK_SUFFIXES:
        raise InputError(f"files of type {suffix!r} are not read; save it as .xlsx or .csv")
    if data.startswith(_OLD_OFFICE_MARK):
        raise InputError("an old .xls file, or protected by a password; save it as plain .xlsx")
    if data.startswith(_ZIP_MARK) or (data and suffix in WORKBOOK_SUFFIXES):
        from scatterbuf.inputs.tables.files.workbook import (
            read_workbook,  # openpyxl is slow to import.
        )

        sheets = read_workbook(data)
    else:
        text = decode(data, encoding, notes)
        sheets = [split_text(text, rate_header)] if text.strip(",; \t\r\n") else []
    if not any(sheet.rows for sheet in sheets):
        raise InputError("the file is empty; it needs a header row and a row for each task")
    return sheets


def _read_bytes(path: Path) -> bytes:
    try:
        if not path.is_file():
            cause = "not a file" if path.exists() else "no such file"
            raise InputError(f"{cause}; give the path of a CSV or XLSX file")
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"larger than the limit of {MAX_MEGABYTES} MB; save the tasks alone")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}); check the path and rights") from None
