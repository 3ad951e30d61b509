"""Putting the fields of a sheet together into tasks and links."""

import re
from fractions import Fraction

from scatterbuf.inputs.tables.cells.numerals import Numerals
from scatterbuf.inputs.tables.cells.times import Clock, Term
from scatterbuf.inputs.tables.columns.headers import TIME_FIELDS, Header
from scatterbuf.inputs.tables.durations import DurationReader
from scatterbuf.inputs.tables.files.sheet import NumberCell, Sheet
from scatterbuf.inputs.tables.identifiers import read_ids
from scatterbuf.inputs.tables.links import LinkReader, check_acyclic
from scatterbuf.inputs.tables.moments import MomentReader
from scatterbuf.inputs.tables.outline import Outline
from scatterbuf.inputs.tables.progress import ProgressReader
from scatterbuf.inputs.tables.records import Record, read_records
from scatterbuf.inputs.tables.resources import Resources
from scatterbuf.inputs.tasks.limits import MAX_SIGMA, MAX_TASKS, check_limit
from scatterbuf.inputs.tasks.messages import Notes, quoted
from scatterbuf.inputs.tasks.table import Moment, Task, TaskLink
from scatterbuf.support.errors import InputError

_CURRENCY = re.compile("[$\u20ac\u00a3\u00a5]|USD|EUR|GBP|CHF")


class Assembly:
    """The tasks and links of one sheet. Positions count summary rows until `links` drops them."""

    def __init__(
        self,
        sheet: Sheet,
        header: Header,
        hours_per_day: Fraction,
        days_per_week: Fraction,
        notes: Notes,
    ) -> None:
        self._header, self._notes = header, notes
        self._records = records = read_records(sheet, header, notes)
        self._ids = read_ids(records, header, notes)
        self._outline = Outline(records, self._ids, notes)
        leaves = self._outline.leaves
        check_limit(len(leaves), MAX_TASKS, "tasks")

        numbers = (r.cells.get(f, "") for r in records for f in (*TIME_FIELDS, "weight", "sigma"))
        self._numerals = Numerals.detect(numbers, sheet.delimiter, notes)
        self._durations = DurationReader(header, self._numerals, notes)
        unit = self._durations.table_unit(records[position] for position in leaves)
        self.clock = Clock(unit, hours_per_day, days_per_week, notes)
        self.resources = Resources(self._numerals, notes)
        self.moments = MomentReader(records, header, self._numerals, self.clock, None)
        self._progress = ProgressReader(self._durations, self.moments, self.clock)
        self._tasks = {position: self._task(position) for position in leaves}

    def tasks(self) -> tuple[Task, ...]:
        return tuple(self._tasks.values())

    def links(self) -> tuple[TaskLink, ...]:
        """The links between `tasks`, sorted by predecessor, successor, type and lag."""
        durations = {position: task.duration for position, task in self._tasks.items()}
        reader = LinkReader(
            self._records, self._ids, durations, self._numerals, self.clock, self._notes
        )
        passed = self._outline.pass_down(reader.read())
        links = sorted(passed, key=lambda link: (link.pred, link.succ, link.type, link.lag))
        check_acyclic(links, self._records, self._ids)
        index = {position: index for index, position in enumerate(self._tasks)}
        return tuple(TaskLink(index[k.pred], index[k.succ], k.type, k.lag) for k in links)

    def _task(self, position: int) -> Task:
        record, id_ = self._records[position], self._ids[position]
        duration, estimates = self._durations.read(record, self.clock)
        sigma = self._sigma(record)
        if estimates and sigma is not None:
            self._notes.add("The estimates overrule the sigma (row {}).", record.row)
        return Task(
            id=id_,
            name=record.label("name") or record.label("label") or id_,
            duration=duration,
            estimates=estimates,
            sigma=None if estimates else sigma,
            weight=self._weight(record),
            demands=self.resources.read_demands(record),
            planned_start=self._planned(record, "planned_start"),
            planned_finish=self._planned(record, "planned_finish"),
            progress=self._progress.read(record, duration),
        )

    def status_date(self) -> Moment | None:
        return next(
            filter(None, (self.moments.read(r, "status_date") for r in self._records)), None
        )

    def _planned(self, record: Record, field: str) -> Moment | None:
        try:
            return self.moments.read(record, field, finish=field == "planned_finish")
        except InputError:
            self._notes.add("Planned dates that cannot be read were ignored (row {}).", record.row)
            return None

    def _sigma(self, record: Record) -> float | None:
        if not record.has("sigma"):
            return None
        text = record.text("sigma")
        with record.at("sigma"):
            sigma = self._numerals.parse_share(text)
            if sigma > MAX_SIGMA:
                raise InputError(
                    f"{quoted(text)} is above {MAX_SIGMA}; give the deviation on the log scale, "
                    "where 0.3 is about 30% of the duration"
                )
        return float(sigma)

    def _weight(self, record: Record) -> float:
        if not record.has("weight"):
            if "weight" in self._header.columns:
                self._notes.add("An empty weight counts as 1 (row {}).", record.row)
            return 1.0
        text = record.text("weight")
        with record.at("weight"):
            bare = _CURRENCY.sub("", text).strip()
            if bare.endswith("%"):
                weight = self._numerals.parse_share(bare)
            else:
                exact = isinstance(text, NumberCell)
                weight = self._numerals.parse(bare, exact_marks=exact, money=True)
        # A header such as "Delay cost per week" may name another unit than the table's.
        return float(weight / self.clock.total([Term(Fraction(1), self._header.unit("weight"))]))
