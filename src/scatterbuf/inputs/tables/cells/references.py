"""The entries of a predecessor or successor cell, such as `12FS+3d`."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from scatterbuf.inputs.tables.files.sheet import NumberCell, is_blank, shown
from scatterbuf.inputs.tasks.messages import Notes, quoted, suggestion
from scatterbuf.support.errors import InputError

_TYPE = r"\(?(?P<type>FS|SS|FF|SF)\)?"
_AMOUNT = r" ?\.?\d[\w.,/ %?]{0,40}"
# The longest ID is tried first, so that an ID may end in "FS" or "-1".
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"(?P<id>.+?){_TYPE}",
        rf"(?P<id>.+?)(?P<lag>[+-]{_AMOUNT})",
        rf"(?P<id>.+?){_TYPE} ?(?P<lag>[+-]?{_AMOUNT})\)?",
    )
]
_MINUS_SIGNS = str.maketrans("\u2212\u2013", "--")
_DECIMAL_LAG = re.compile(r"[+-] ?\d+,\d")
_OTHER_SEPARATORS = re.compile(r" and | ?[&|/] ?| ")


class Reference(NamedTuple):
    target: int
    """The position of the record that is meant."""
    type: str = ""
    lag: str = ""


class ReferenceReader:
    """Reads cells against the table's IDs. An exact ID wins over every other reading."""

    def __init__(
        self, ids: Sequence[str], names: Sequence[str], notes: Notes, *, comma_lags: bool = False
    ) -> None:
        """With `comma_lags`, `3+1,5` is one link with a lag of 1.5 even if 5 is an ID."""
        self._exact = {id_: position for position, id_ in enumerate(ids)}
        self._loose = _unique(map(_loose, names)) | _unique(map(_loose, ids))
        self._hyphenated = {id_.rpartition("-")[0] for id_ in ids}
        self._notes = notes
        self._comma_lags = comma_lags
        self._resolve = cache(self._entry)  # Large plans repeat the same entries many times.

    def read(self, cell: str) -> list[Reference]:
        text = shown(cell)
        if text in self._exact:
            return [Reference(self._exact[text])]
        if isinstance(cell, NumberCell) and (references := self._number(cell)):
            return references
        comma_lags = self._comma_lags or ";" in text
        pieces = (piece.strip() for piece in re.split("[;\n]", text))
        entries = (entry for piece in pieces for entry in self._split_commas(piece, comma_lags))
        return [reference for entry in entries for reference in self._resolve(entry)]

    def _number(self, cell: NumberCell) -> list[Reference]:
        """Where the decimal mark is a comma, a spreadsheet takes the list `2,3` for a number."""
        if cell in self._exact:
            return [Reference(self._exact[cell])]
        first, _, second = cell.partition(".")
        if not (first in self._exact and second):
            return []
        seconds = [id_ for zeros in range(4) if (id_ := second + "0" * zeros) in self._exact]
        if len(seconds) > 1:
            raise InputError(
                f"the number {cell} may have been the list {first},{seconds[0]} or "
                f"{first},{seconds[1]}; format the column as text and type the list again"
            )
        if not seconds:
            return []
        self._notes.add("These numbers were read as lists of two IDs: {}.", cell)
        return [Reference(self._exact[first]), Reference(self._exact[seconds[0]])]

    def _split_commas(self, piece: str, comma_lags: bool) -> Iterator[str]:
        if piece in self._exact or _loose(piece) in self._loose:
            yield piece
            return
        entry, *parts = piece.split(",")
        for part in parts:
            if self._continues_lag(entry.strip(), part, comma_lags):
                entry += "," + part
            else:
                yield entry.strip()
                entry = part
        yield entry.strip()

    def _continues_lag(self, entry: str, part: str, comma_lags: bool) -> bool:
        if entry in self._exact or not (part[:1].isdigit() and re.search(r"[+-] ?\d+$", entry)):
            return False
        if not self._parse(part.strip()):
            # A bare number may be a mistyped ID, which must not vanish into a lag.
            return comma_lags or not part.strip().isdigit()
        joined = comma_lags and part.strip().isdigit()
        if joined:
            self._notes.add(
                "The comma was read as a decimal mark in {}.", quoted(f"{entry},{part}")
            )
        return joined

    def _entry(self, entry: str) -> list[Reference]:
        if entry not in self._exact and is_blank(entry):
            return []
        if reference := self._parse(entry):
            return [reference]
        words = _OTHER_SEPARATORS.split(entry)
        if all(word in self._exact for word in words):
            return [Reference(self._exact[word]) for word in words]
        stem = re.split(r"(?i)(?<=.)(?:FS|SS|FF|SF)\b|\+", entry)[0].strip()
        raise InputError(
            f"{quoted(entry)} refers to no task{suggestion(stem, self._exact)}; "
            "write an ID or a link like 12FS+3d, or pick the IDs with --column id=HEADER"
        )

    def _parse(self, entry: str) -> Reference | None:
        if entry in self._exact:
            return Reference(self._exact[entry])
        readings = [(entry, "", ""), *self._readings(entry)]
        for id_, kind, lag in readings:
            if id_ in self._exact:
                if _is_bare_lead(kind, lag):
                    self._notes.add("These links were read as an ID and a negative lag: {}.", entry)
                return Reference(self._exact[id_], kind, lag)
        for id_, kind, lag in readings:
            if (target := self._loose.get(_loose(id_))) is not None:
                self._notes.add(
                    "These links match a task by name or loosely by ID: {}.", quoted(id_)
                )
                return Reference(target, kind, lag)
        return None

    def _readings(self, entry: str) -> Iterator[tuple[str, str, str]]:
        """The ways to split an entry into ID, link type and lag."""
        for form in _FORMS:
            if match := form.fullmatch(entry.translate(_MINUS_SIGNS)):
                parts = match.groupdict()
                id_ = entry[: match.end("id")].rstrip(": ")
                kind, lag = parts.get("type", "").upper(), parts.get("lag", "").strip()
                # Beside the IDs A and A-1, the entry A-2 is a mistyped ID rather than a lag.
                if not (_is_bare_lead(kind, lag) and id_ in self._hyphenated):
                    yield id_, kind, lag


def lists_use_commas(cells: Iterable[str]) -> bool:
    """Whether some comma cannot be the decimal mark of a lag."""
    return any("," in _DECIMAL_LAG.sub("", cell) for cell in cells)


def _is_bare_lead(kind: str, lag: str) -> bool:
    return not kind and lag.startswith("-") and lag[1:].isdigit()


def _loose(id_: str) -> str:
    """Without case, and without the zeros that spreadsheets add to or take from whole numbers."""
    whole = re.fullmatch(r"(\d+)(\.0+)?", id_)
    return (whole[1].lstrip("0") or "0") if whole else id_.casefold()


def _unique(keys: Iterable[str]) -> dict[str, int | None]:
    positions: dict[str, int | None] = {}
    for position, key in enumerate(keys):
        positions[key] = None if key in positions or not key else position
    return positions
