"""Summary rows, and passing their links down to the tasks below them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache

from scatterbuf.inputs.tables.fields.nesting import Nesting, Parents
from scatterbuf.inputs.tasks.limits import MAX_LINKS, MAX_OUTLINE_DEPTH, check_limit
from scatterbuf.inputs.tasks.messages import quoted
from scatterbuf.inputs.tasks.table import Summary, TaskLink
from scatterbuf.support.errors import InputError

_INEXACT = (
    "SS and SF links from a summary wait for all of its first tasks, and FF and SF links to one "
    "hold back all of its last tasks, which may be stricter than meant."
)


class Outline:
    """Which rows lie below which, by position in the records."""

    def __init__(self, nesting: Nesting) -> None:
        self._records, self._ids = nesting.records, nesting.ids
        self._notes, self._faults = nesting.notes, nesting.faults
        self._parents, self._folders = nesting.parents(), nesting.folders
        self._below: dict[int, set[int]] = {}
        for position in self._parents:
            for ancestor in self.ancestors(position):
                self._below.setdefault(ancestor, set()).add(position)
        self.leaves = []
        for position, record in enumerate(self._records):
            if position in self._below:
                self._note_summary(position)
            elif record.heading:
                self._notes.add("Headings and remarks were skipped (row {}).", record.row)
            else:
                self.leaves.append(position)

    def ancestors(self, position: int) -> Iterator[int]:
        ancestor, depth = position, 1
        while ancestor in self._parents:
            ancestor, depth = self._parents[ancestor], depth + 1
            if ancestor == position:
                raise InputError(
                    f"row {self._records[position].row}: {quoted(self._ids[position])} lies below "
                    "itself; correct the parents"
                )
            check_limit(depth, MAX_OUTLINE_DEPTH, "outline levels")
            yield ancestor

    def are_related(self, first: int, second: int) -> bool:
        return first in self._below.get(second, ()) or second in self._below.get(first, ())

    def summaries(self, tasks: list[int]) -> tuple[tuple[Summary, ...], Parents]:
        """Those that hold any of the tasks, and the index of each task's own among them."""
        summaries: list[Summary] = []
        indices: dict[object, int] = {}
        parents = {}
        for position in tasks:
            rows = [position, *self.ancestors(position)][::-1]
            path = self._folders.get(rows[0], ())
            parent = None
            folders: list[int | tuple[str, ...]] = [path[: n + 1] for n in range(len(path))]
            for key in [*folders, *rows[:-1]]:
                if key not in indices:
                    indices[key] = len(summaries)
                    summaries.append(self._summary(key, parent))
                parents[position] = parent = indices[key]
        return tuple(summaries), parents

    def _summary(self, key: int | tuple[str, ...], parent: int | None) -> Summary:
        if isinstance(key, tuple):
            return Summary(".".join(key), ".".join(key), parent)
        return Summary(self._ids[key], self._records[key].name() or self._ids[key], parent)

    def pass_down(self, links: Mapping[TaskLink, int]) -> dict[TaskLink, int]:
        """The same links between leaves only, each with the row that holds it."""
        links = {link: row for link, row in links.items() if self._is_usable(link)}
        neighbours: dict[tuple[int, str], list[int]] = defaultdict(list)
        for link in links:
            neighbours[link.succ, "S"].append(link.pred)
            neighbours[link.pred, "F"].append(link.succ)

        @cache
        def ends(position: int, edge: str | None) -> list[int]:
            """The leaves of a row: all, or those that can be its start (S) or its finish (F)."""
            below = self._below.get(position)
            if below is None:
                return [] if self._records[position].heading else [position]
            inner = set()
            if edge:
                self._notes.add(_INEXACT)
                linked = (p for p in below if not below.isdisjoint(neighbours[p, edge]))
                inner = {leaf for p in linked for leaf in ends(p, None)}
            return [p for p in below if p not in self._below and p not in inner and ends(p, None)]

        spans = [
            (
                link,
                ends(link.pred, "S" if link.type[0] == "S" else None),
                ends(link.succ, "F" if link.type[1] == "F" else None),
            )
            for link in links
        ]
        count = sum(len(preds) * len(succs) for _, preds, succs in spans)
        check_limit(count, MAX_LINKS, "links once summary rows have passed theirs down")
        return {
            replace(link, pred=pred, succ=succ): links[link]
            for link, preds, succs in spans
            for pred in preds
            for succ in succs
        }

    def _is_usable(self, link: TaskLink) -> bool:
        if not self.are_related(link.pred, link.succ):
            return True
        summary, part = link.pred, link.succ
        if summary in self._below.get(part, ()):
            summary, part = part, summary
        self._faults.add(
            f"row {self._records[part].row}: {quoted(self._ids[part])} is linked with its own "
            f"summary {quoted(self._ids[summary])} in row {self._records[summary].row}; "
            "remove that link"
        )
        return False

    def _note_summary(self, position: int) -> None:
        record, id_ = self._records[position], self._ids[position]
        self._notes.add("These summary rows passed their links to the tasks below them: {}.", id_)
        if record.has_time() or any(map(record.has, ("resources", "weight", "sigma"))):
            self._notes.add(
                "The own times, weights and resources of summaries were ignored: {}.", id_
            )
