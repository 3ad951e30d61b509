"""Summary rows, and passing their links down to the tasks below them."""

import re
from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import replace
from functools import cache

from scatterbuf.inputs.tables.files.sheet import NumberCell
from scatterbuf.inputs.tables.records import Record
from scatterbuf.inputs.tasks.limits import MAX_LINKS, MAX_OUTLINE_DEPTH, check_limit
from scatterbuf.inputs.tasks.messages import Notes, quoted
from scatterbuf.inputs.tasks.table import TaskLink
from scatterbuf.support.errors import InputError

_INEXACT = (
    "SS and SF links from a summary wait for all of its first tasks, and FF and SF links to one "
    "hold back all of its last tasks, which may be stricter than meant."
)


class Outline:
    """Which rows lie below which, by position in `records`."""

    def __init__(self, records: Sequence[Record], ids: Sequence[str], notes: Notes) -> None:
        self._records, self._ids, self._notes = records, ids, notes
        self._below = _descendants(_parents(records, ids, notes))
        self.leaves = [p for p in range(len(records)) if p not in self._below]
        for position in sorted(self._below):
            self._note_summary(position)

    def pass_down(self, links: Sequence[TaskLink]) -> set[TaskLink]:
        """The same links between leaves only."""
        neighbours: dict[tuple[int, str], list[int]] = defaultdict(list)
        for link in links:
            self._check_unrelated(link)
            neighbours[link.succ, "S"].append(link.pred)
            neighbours[link.pred, "F"].append(link.succ)

        @cache
        def ends(position: int, edge: str | None) -> list[int]:
            """The leaves of a row: all, or those that can be its start (S) or its finish (F)."""
            below = self._below.get(position)
            if below is None:
                return [position]
            inner = set()
            if edge:
                self._notes.add(_INEXACT)
                linked = (p for p in below if not below.isdisjoint(neighbours[p, edge]))
                inner = {leaf for p in linked for leaf in ends(p, None)}
            return [p for p in below if p not in self._below and p not in inner]

        spans = [
            (
                link,
                ends(link.pred, "S" if link.type[0] == "S" else None),
                ends(link.succ, "F" if link.type[1] == "F" else None),
            )
            for link in dict.fromkeys(links)
        ]
        count = sum(len(preds) * len(succs) for _, preds, succs in spans)
        check_limit(count, MAX_LINKS, "links once summary rows have passed theirs down")
        return {
            replace(link, pred=pred, succ=succ)
            for link, preds, succs in spans
            for pred in preds
            for succ in succs
        }

    def _check_unrelated(self, link: TaskLink) -> None:
        for summary, part in ((link.pred, link.succ), (link.succ, link.pred)):
            if part in self._below.get(summary, ()):
                raise InputError(
                    f"row {self._records[part].row}: {quoted(self._ids[part])} is linked with its "
                    f"own summary {quoted(self._ids[summary])} in row "
                    f"{self._records[summary].row}; remove that link"
                )

    def _note_summary(self, position: int) -> None:
        record, id_ = self._records[position], self._ids[position]
        self._notes.add("These summary rows passed their links to the tasks below them: {}.", id_)
        if record.has_time() or any(map(record.has, ("resources", "weight", "sigma"))):
            self._notes.add(
                "The own times, weights and resources of summaries were ignored: {}.", id_
            )


def _parents(records: Sequence[Record], ids: Sequence[str], notes: Notes) -> dict[int, int]:
    if any(record.has("level") for record in records):
        return _parents_by_level(records)
    has_wbs = any(record.has("wbs") for record in records)
    codes = [record.label("wbs") for record in records] if has_wbs else list(ids)
    parents = _parents_by_code(codes)
    # As numbers, 1.1 and 1.10 are the same, so only codes in text can show real sharing.
    typed = [
        code
        for code, record in zip(codes, records, strict=True)
        if code and not isinstance(record.cells.get("wbs"), NumberCell)
    ]
    if has_wbs and len(set(typed)) == len(typed):
        return parents
    # Dotted IDs, and WBS codes that tasks share, need not be an outline.
    for parent in sorted(set(parents.values())):
        if records[parent].has_time():
            notes.add(
                "These rows have sub-codes but stay tasks, as they have a duration: {}.",
                ids[parent],
            )
        else:
            notes.add("Rows with sub-codes and no duration were taken for summaries.")
    return _parents_by_code(codes, barred={p for p, r in enumerate(records) if r.has_time()})


def _parents_by_level(records: Sequence[Record]) -> dict[int, int]:
    parents = {}
    open_rows: list[tuple[int, int]] = []
    for position, record in enumerate(records):
        level = _level(record)
        while open_rows and open_rows[-1][0] >= level:
            open_rows.pop()
        if open_rows:
            parents[position] = open_rows[-1][1]
        open_rows.append((level, position))
    return parents


def _level(record: Record) -> int:
    text = record.text("level")
    if whole := re.fullmatch(r"(\d{1,4})([.,]0+)?", text):
        return int(whole[1])
    raise InputError(
        f"row {record.row}: the outline level {quoted(text)} is not a whole number; "
        "correct it, or ignore the column with --column level="
    )


def _parents_by_code(codes: Sequence[str], barred: Container[int] = ()) -> dict[int, int]:
    """A row's parent has the longest code that begins its own. `1.` and `1.0` stand for `1`."""
    used = set(codes)
    stems = (code if code.removesuffix(".0") in used else code.removesuffix(".0") for code in codes)
    paths = [tuple(stem.rstrip(".").split(".", MAX_OUTLINE_DEPTH)) for stem in stems]
    positions = {path: p for p, path in enumerate(paths) if codes[p] and p not in barred}
    return {
        position: positions[path[:length]]
        for position, path in enumerate(paths)
        for length in range(1, len(path))
        if path[:length] in positions
    }


def _descendants(parents: dict[int, int]) -> dict[int, set[int]]:
    below: dict[int, set[int]] = {}
    for position in parents:
        ancestor, depth = position, 1
        while ancestor in parents:
            ancestor, depth = parents[ancestor], depth + 1
            check_limit(depth, MAX_OUTLINE_DEPTH, "outline levels")
            below.setdefault(ancestor, set()).add(position)
    return below
