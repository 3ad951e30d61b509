"""Each row's ID: from the ID column, or from whatever the links refer to."""

from collections.abc import Iterator, Sequence

from scatterbuf.inputs.tables.cells.references import ReferenceReader
from scatterbuf.inputs.tables.columns.headers import Header
from scatterbuf.inputs.tables.files.sheet import NumberCell
from scatterbuf.inputs.tables.links import link_cells
from scatterbuf.inputs.tables.records import Record
from scatterbuf.inputs.tasks.messages import Notes, quoted
from scatterbuf.support.errors import InputError

_CELLS_TRIED = 500
_FAULTS_COUNTED = 10


def read_ids(records: Sequence[Record], header: Header, notes: Notes) -> list[str]:
    if "id" in header.columns:
        ids = [record.label("id") for record in records]
    else:
        source, ids = min(_candidates(records, header), key=lambda c: _misfit(records, c[1]))
        notes.add(f"Tasks are identified by {source}; --column id=HEADER names an ID column.")
    _check(records, ids)
    return ids


def _candidates(records: Sequence[Record], header: Header) -> Iterator[tuple[str, list[str]]]:
    for field in ("label", "wbs", "name"):
        if field in header.columns:
            yield f"the column {quoted(header.title(field))}", [r.label(field) for r in records]
    rows = [record.row for record in records]
    yield "their order, counting from 1", [str(n + 1) for n in range(len(rows))]
    yield "their row below the header", [str(row - header.row.number) for row in rows]
    yield "their row in the sheet", list(map(str, rows))


def _misfit(records: Sequence[Record], ids: list[str]) -> tuple[int, bool]:
    """How many link cells make no sense with these IDs, and whether any is missing or repeated."""
    reader = ReferenceReader(ids, (), Notes())
    unknown = self_links = 0
    for position, _, cell in link_cells(records)[:_CELLS_TRIED]:
        try:
            self_links += any(reference.target == position for reference in reader.read(cell))
        except InputError:
            unknown += 1
            if unknown == _FAULTS_COUNTED:
                return _CELLS_TRIED, True
    return unknown + self_links, len(set(ids) - {""}) < len(ids)


def _check(records: Sequence[Record], ids: list[str]) -> None:
    rows: dict[str, int] = {}
    for record, id_ in zip(records, ids, strict=True):
        if not id_:
            raise InputError(f"row {record.row}: no ID; give the task one, or delete the row")
        if id_ in rows:
            numeric = "." in id_ and isinstance(record.cells.get("id"), NumberCell)
            hint = ", in a column formatted as text so that 1.10 stays 1.10" if numeric else ""
            raise InputError(
                f"row {record.row}: duplicate ID {quoted(id_)}, first used in row {rows[id_]}; "
                f"give each task its own{hint}"
            )
        rows[id_] = record.row
