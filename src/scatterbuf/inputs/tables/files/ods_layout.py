"""What calamine leaves out of an ODS workbook: row groups, and how numbers are shown."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from xml.etree import ElementTree

from scatterbuf.inputs.tables.files.sheet import NumberCell, Row, Sheet, clean

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_PARAGRAPH = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}p"
_UNIT = re.compile(r"\d ?([^\W\d_]+\.?|%)$")


def with_layout(sheets: list[Sheet], data: bytes) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        content = ElementTree.fromstring(archive.read("content.xml"))
    tables = {table.get(f"{_TABLE}name"): table for table in content.iter(f"{_TABLE}table")}
    return [replace(s, rows=list(_laid_out(s.rows, tables[s.name]))) for s in sheets]


def _laid_out(rows: list[Row], table: ElementTree.Element) -> Iterator[Row]:
    elements, last = _row_elements(table), 0
    for row in rows:
        while last < row.number:
            element, group = next(elements)
            last += int(element.get(f"{_TABLE}number-rows-repeated", 1))
        texts = _shown_texts(element)
        cells = [_as_shown(cell, next(texts, "")) for cell in row.cells]
        yield row._replace(cells=cells, group=group)


def _row_elements(
    parent: ElementTree.Element, group: int = 0
) -> Iterator[tuple[ElementTree.Element, int]]:
    for child in parent:
        if child.tag == f"{_TABLE}table-row":
            yield child, group
        else:
            yield from _row_elements(child, group + (child.tag == f"{_TABLE}table-row-group"))


def _shown_texts(row: ElementTree.Element) -> Iterator[str]:
    for cell in row:
        text = "".join(part for line in cell.findall(_PARAGRAPH) for part in line.itertext())
        yield from (text for _ in range(int(cell.get(f"{_TABLE}number-columns-repeated", 1))))


def _as_shown(cell: str, text: str) -> str:
    # A length of time already has its unit.
    if not (isinstance(cell, NumberCell) and re.search(r"\d", text)) or " " in cell:
        return cell
    unit = found[1] if (found := _UNIT.search(clean(text))) else ""
    number = NumberCell(f"{100 * float(cell):.15g}%" if unit == "%" else f"{cell} {unit}".strip())
    number.shown = clean(text)
    return number
