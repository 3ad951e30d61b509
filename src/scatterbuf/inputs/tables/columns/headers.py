"""Finding the header row, and the column of each field."""

from collections.abc import Mapping
from dataclasses import dataclass

from scatterbuf.inputs.tables.cells.times import UNITS
from scatterbuf.inputs.tables.columns.vocabulary import (
    TASK_HEADERS,
    Vocabulary,
    header_key,
    header_unit,
)
from scatterbuf.inputs.tables.files.sheet import Row, Sheet, UnreadableCell, clean, one_line
from scatterbuf.inputs.tasks.limits import MAX_COLUMNS, MAX_TITLE_ROWS, check_limit
from scatterbuf.inputs.tasks.messages import Notes, listing, quoted, suggestion
from scatterbuf.support.errors import InputError

TIME_FIELDS = ("duration", "optimistic", "likely", "pessimistic")
_VOCABULARY = Vocabulary(TASK_HEADERS)
# Beside a column of names, these usually head the codes: "Activity, Description, ...".
_ID_OR_NAME = {"task", "activity", "activitytask", "job", "step", "item"}
_LETTERS = set("ambop")
_COLUMNS_RATED = 200


@dataclass(frozen=True)
class Header:
    row: Row
    columns: Mapping[str, int]
    """The index of each field. The extra field `label` may hold either IDs or names."""
    unit_row: Row | None = None

    def title(self, field: str) -> str:
        return one_line(self.row.cells[self.columns[field]])

    def unit(self, field: str) -> str | None:
        if field not in self.columns:
            return None
        below = self.unit_row.cell(self.columns[field]) if self.unit_row else ""
        return header_unit(f"{self.title(field)} {below}")


class HeaderFinder:
    """Recognises the usual headers, and those that the user chose with `--column`."""

    def __init__(self, chosen: Mapping[str, str]) -> None:
        self._chosen = {_field(name): _folded(title) for name, title in chosen.items()}

    def rate(self, row: Row) -> tuple[int, ...]:
        """Higher for a row that is more like a header."""
        fields = self._fields(row)
        # With hardly a known header anywhere, the widest row is the one to show in the error.
        return len(fields), sum(map(bool, row.cells)) if len(fields) < 2 else 0

    def rate_sheet(self, sheet: Sheet) -> tuple[bool, ...]:
        """Higher for a sheet that is more like a task table."""
        fields = self._fields(self._best_row(sheet))
        timed = "duration" in fields or "likely" in fields
        return timed, "predecessors" in fields or "successors" in fields, len(fields) > 1

    def _fields(self, row: Row) -> set[str]:
        cells = row.cells[:_COLUMNS_RATED]
        titles = set(map(_folded, filter(None, cells)))
        usual = {field for field, _ in _meanings(cells)}
        return usual | {field for field, title in self._chosen.items() if title in titles}

    def _best_row(self, sheet: Sheet) -> Row:
        return max(sheet.rows[: MAX_TITLE_ROWS + 1], key=self.rate)

    def find(self, sheet: Sheet, notes: Notes) -> Header:
        row = self._best_row(sheet)
        check_limit(len(row.cells), MAX_COLUMNS, "columns")
        columns = {
            field: _index_of(row, field, title) for field, title in self._chosen.items() if title
        }
        claims = _claims(row, taken=set(columns.values()))
        if "id" not in {*claims, *self._chosen}:
            _split_off_label(row, claims, named="name" in columns)
        for field, indices in claims.items():
            if field not in self._chosen:
                columns[field] = _best_claim(row, field, indices, notes)
        if "remaining" in columns and not {"duration", "likely"} & columns.keys():
            columns["duration"] = columns.pop("remaining")
        _check_times(row, columns)
        return Header(row, columns, _unit_row(sheet, row, columns))


def _meanings(cells: list[str]) -> list[tuple[str, int]]:
    """The field and index of each usual header, the better ones for a field first."""
    ranked = sorted(
        (m, index) for index, cell in enumerate(cells) if (m := _VOCABULARY.meaning(cell))
    )
    # Letters are more often IDs than headers, unless all three estimates are there.
    letters_count = {field for (field, _), _ in ranked} >= set(TIME_FIELDS[1:])
    return [
        (field, i) for (field, _), i in ranked if letters_count or cells[i].lower() not in _LETTERS
    ]


def _claims(row: Row, taken: set[int]) -> dict[str, list[int]]:
    claims: dict[str, list[int]] = {}
    for field, index in _meanings(row.cells):
        if index not in taken:
            claims.setdefault(field, []).append(index)
    return claims


def _folded(title: str) -> str:
    return one_line(clean(title)).casefold()


def _field(name: str) -> str:
    if meaning := _VOCABULARY.meaning(name):
        return meaning[0]
    raise InputError(
        f"--column {quoted(name)} is not a field{suggestion(name, TASK_HEADERS)}; "
        f"the fields are {', '.join(TASK_HEADERS)}"
    )


def _titles(row: Row) -> str:
    return listing(quoted(c) for c in row.cells if c and not isinstance(c, UnreadableCell))


def _index_of(row: Row, field: str, title: str) -> int:
    found = [index for index, cell in enumerate(row.cells) if _folded(cell) == title]
    if len(found) == 1:
        return found[0]
    problem = "is there twice" if found else f"is not there{suggestion(title, row.cells)}"
    raise InputError(
        f"row {row.number}: the header {quoted(title)} of --column {field} {problem}; "
        f"the headers are {_titles(row)}"
    )


def _split_off_label(row: Row, claims: dict[str, list[int]], *, named: bool) -> None:
    names = claims.get("name", [])
    labels = [index for index in names if header_key(row.cells[index]) in _ID_OR_NAME]
    if labels and (named or len(names) > 1):
        names.remove(labels[0])
        claims["label"] = labels[:1]


def _best_claim(row: Row, field: str, indices: list[int], notes: Notes) -> int:
    best, *rivals = (row.cells[index] for index in indices)
    if rivals and _VOCABULARY.meaning(best) == _VOCABULARY.meaning(rivals[0]):
        raise InputError(
            f"row {row.number}: both {quoted(best)} and {quoted(rivals[0])} could be the {field} "
            f"column; rename one, or choose with --column {field}=HEADER"
        )
    if rivals:
        notes.add(
            "Of competing columns these were used: {}; --column picks another.",
            f"{quoted(best)} for {field}",
        )
    return indices[0]


def _unit_row(sheet: Sheet, header: Row, columns: Mapping[str, int]) -> Row | None:
    """The row below the header, if it has units such as `(days)` where times belong."""
    below = next((row for row in sheet.rows if row.number > header.number), None)
    if below is None or any(character.isdigit() for character in "".join(below.cells)):
        return None
    times = [below.cell(index) for field, index in columns.items() if field in TIME_FIELDS]
    return below if any(cell.strip("([.])").casefold() in UNITS for cell in times) else None


def _check_times(row: Row, columns: Mapping[str, int]) -> None:
    if ("optimistic" in columns) != ("pessimistic" in columns):
        found, missing = sorted(("optimistic", "pessimistic"), key=lambda end: end not in columns)
        raise InputError(
            f"row {row.number}: {quoted(row.cells[columns[found]])} is the {found} time, but no "
            f"column is the {missing} one; name it with --column {missing}=HEADER, "
            f"or ignore the other with --column {found}="
        )
    if "duration" not in columns and "likely" not in columns:
        field = "likely" if "optimistic" in columns else "duration"
        raise InputError(
            f"row {row.number}: no {field} column among the headers {_titles(row)}; "
            f"add a header row, or name the column with --column {field}=HEADER"
        )
