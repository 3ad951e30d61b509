"""The links between rows, and the check that they form no cycle."""

import graphlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from scatterbuf.inputs.tables.cells.numerals import Numerals
from scatterbuf.inputs.tables.cells.references import Reference, ReferenceReader, lists_use_commas
from scatterbuf.inputs.tables.cells.times import Clock, parse_time
from scatterbuf.inputs.tables.records import Record
from scatterbuf.inputs.tasks.limits import MAX_LINKS, check_limit
from scatterbuf.inputs.tasks.messages import Notes, listing, quoted
from scatterbuf.inputs.tasks.table import TaskLink
from scatterbuf.support.errors import InputError

_LINK_FIELDS = ("predecessors", "successors")
_CYCLE_STEPS_SHOWN = 30


def link_cells(records: Sequence[Record]) -> list[tuple[int, str, str]]:
    """The position, field and text of each filled predecessor or successor cell."""
    return [
        (position, field, cell)
        for position, record in enumerate(records)
        for field in _LINK_FIELDS
        if (cell := record.text(field))
    ]


@dataclass(frozen=True)
class LinkReader:
    """Reads links between positions in `records`, summary rows included."""

    records: Sequence[Record]
    ids: Sequence[str]
    durations: Mapping[int, Fraction]
    """By position, for all but the summary rows."""
    numerals: Numerals
    clock: Clock
    notes: Notes

    def read(self) -> list[TaskLink]:
        entries = list(self._entries())
        # Exports list a link at both of its ends, but may give its type and lag at only one.
        detailed = {(field, pair) for field, pair, entry in entries if entry.type or entry.lag}
        links = []
        for field, (pred, succ), entry in entries:
            other = "successors" if field == "predecessors" else "predecessors"
            if entry.type or entry.lag or (other, (pred, succ)) not in detailed:
                with self.records[succ if field == "predecessors" else pred].at(field):
                    links.append(TaskLink(pred, succ, entry.type or "FS", self._lag(entry, pred)))
        if not links and len(self.durations) > 1:
            self.notes.add(
                "No task has a predecessor; --column predecessors=HEADER names the column."
            )
        return links

    def _entries(self) -> Iterator[tuple[str, tuple[int, int], Reference]]:
        cells = link_cells(self.records)
        _check_count(cells)
        comma_lags = self.numerals.decimal_comma and not lists_use_commas(c for _, _, c in cells)
        names = [record.label("name") for record in self.records]
        reader = ReferenceReader(self.ids, names, self.notes, comma_lags=comma_lags)
        for own, field, cell in cells:
            with self.records[own].at(field):
                entries = reader.read(cell)
                if any(entry.target == own for entry in entries):
                    raise InputError(f"{quoted(self.ids[own])} links to itself; remove that link")
            for entry in entries:
                pair = (entry.target, own) if field == "predecessors" else (own, entry.target)
                yield field, pair, entry

    def _lag(self, entry: Reference, pred: int) -> Fraction:
        sign = -1 if entry.lag.startswith("-") else 1
        amount = entry.lag.lstrip("+- ")
        if not amount:
            return Fraction(0)
        if not amount.endswith("%"):
            return sign * self.clock.total(parse_time(amount, self.numerals))
        if pred not in self.durations:
            raise InputError(
                f"the lag {quoted(entry.lag)} is a share of the summary {quoted(self.ids[pred])}, "
                "which has no fixed duration; write the lag as a time"
            )
        self.notes.add("A percent lag is that share of the predecessor's planned duration.")
        return sign * self.numerals.parse_share(amount) * self.durations[pred]


def _check_count(cells: list[tuple[int, str, str]]) -> None:
    """Refuse by the separators, before any work is spent on the entries."""
    for field in _LINK_FIELDS:
        count = sum(1 + sum(map(c.count, ",;\n")) for _, f, c in cells if f == field)
        check_limit(count, MAX_LINKS, "links")


def check_acyclic(links: Iterable[TaskLink], records: Sequence[Record], ids: Sequence[str]) -> None:
    graph: graphlib.TopologicalSorter[int] = graphlib.TopologicalSorter()
    for link in links:
        graph.add(link.succ, link.pred)
    try:
        graph.prepare()
    except graphlib.CycleError as error:
        found = error.args[1][:-1]
        first = found.index(min(found))
        cycle = found[first:] + found[: first + 1]
        steps = [ids[position] for position in cycle]
        if len(steps) > _CYCLE_STEPS_SHOWN:
            steps[_CYCLE_STEPS_SHOWN - 3 : -2] = [f"({len(steps) - _CYCLE_STEPS_SHOWN + 1} more)"]
        rows = listing(records[position].row for position in cycle)
        raise InputError(
            f"rows {rows}: the links form the cycle {' -> '.join(steps)}; remove one of them"
        ) from None
