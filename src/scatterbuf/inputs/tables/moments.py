"""The points in time of one table: dates, or numbers of units from the project's start."""

from collections.abc import Sequence

from scatterbuf.inputs.tables.cells.dates import as_finish, fitting_orders, read_date, two_ways
from scatterbuf.inputs.tables.cells.numerals import Numerals
from scatterbuf.inputs.tables.cells.times import Clock, parse_time
from scatterbuf.inputs.tables.columns.headers import Header
from scatterbuf.inputs.tables.files.sheet import DateCell
from scatterbuf.inputs.tables.records import Record
from scatterbuf.inputs.tasks.messages import quoted
from scatterbuf.inputs.tasks.table import Moment
from scatterbuf.support.errors import InputError

DATE_FIELDS = ("planned_start", "planned_finish", "actual_start", "actual_finish", "status_date")


class MomentReader:
    def __init__(
        self,
        records: Sequence[Record],
        header: Header,
        numerals: Numerals,
        clock: Clock,
        order: str | None,
    ) -> None:
        self._header, self._numerals, self._clock = header, numerals, clock
        texts = [r.cells[field] for r in records for field in DATE_FIELDS if r.has(field)]
        self._orders = [order] if order else fitting_orders(texts)

    def read(self, record: Record, field: str, *, finish: bool = False) -> Moment | None:
        if not record.has(field):
            return None
        cell = record.cells[field]
        text = cell if isinstance(cell, DateCell) else record.text(field)
        with record.at(field):
            return self.parse(text, self._header.unit(field), finish=finish)

    def parse(self, text: str, unit: str | None = None, *, finish: bool = False) -> Moment:
        if len(self._orders) > 1 and (doubt := two_ways(text)):
            raise InputError(doubt)
        if moment := read_date(text, self._orders[0]):
            return as_finish(moment) if finish else moment
        try:
            terms = parse_time(text, self._numerals)
        except InputError:
            raise InputError(
                f"{quoted(text)} is not a date; write it like 2027-03-01, "
                f"or as a number of {self._clock.unit} from the project's start"
            ) from None
        return self._clock.total([term._replace(unit=term.unit or unit) for term in terms])
