"""Each task's duration or three-point estimate."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from scatterbuf.inputs.tables.cells.numerals import Numerals
from scatterbuf.inputs.tables.cells.times import Clock, Term, parse_time
from scatterbuf.inputs.tables.columns.headers import TIME_FIELDS, Header
from scatterbuf.inputs.tables.records import Record
from scatterbuf.inputs.tasks.messages import Notes
from scatterbuf.support.errors import InputError

# Slashes and commas come late, because they also occur inside numbers.
_POINT_SEPARATORS = (";", "|", "-", "\u2013", "/", ", ", ",")


Estimates = tuple[Fraction, Fraction, Fraction]


@dataclass(frozen=True)
class DurationReader:
    header: Header
    numerals: Numerals
    notes: Notes

    def table_unit(self, records: Iterable[Record]) -> str:
        """The header's unit, or the one that all times carry, or days."""
        if declared := next(filter(None, map(self.header.unit, TIME_FIELDS)), None):
            return declared
        points = [point for record in records for point in self._points(record)]
        units = {term.unit for point in points for term in point if term.amount}
        if None in units:
            self.notes.add(
                "Times without a unit are days; a header like 'Duration (h)' sets another."
            )
        return (units.pop() if len(units) == 1 else None) or "days"

    def read(self, record: Record, clock: Clock) -> tuple[Fraction, Estimates | None]:
        """The duration to plan with, and the estimates that it is the beta-PERT mean of."""
        times = [clock.total(point) for point in self._points(record)]
        if len(times) == 1:
            return times[0], None
        optimistic, likely, pessimistic = times
        if not optimistic <= likely <= pessimistic:
            values = ", ".join(f"{float(time):g}" for time in times)
            raise InputError(
                f"row {record.row}: the estimates {values} are out of order; "
                "they must rise from optimistic to most likely to pessimistic"
            )
        mean = (optimistic + 4 * likely + pessimistic) / 6
        if record.has("duration") and record.has("likely") and not self._says(record, mean, clock):
            self.notes.add("The mean of the estimates replaced the duration (row {}).", record.row)
        return mean, (optimistic, likely, pessimistic)

    def single(self, record: Record, field: str, clock: Clock) -> Fraction | None:
        return clock.total(self._cell(record, field)[0]) if record.has(field) else None

    def _says(self, record: Record, mean: Fraction, clock: Clock) -> bool:
        try:
            return [clock.total(point) for point in self._cell(record, "duration")] == [mean]
        except InputError:
            return False

    def _points(self, record: Record) -> list[list[Term]]:
        """One duration, or three estimates."""
        if not record.has_time():
            raise InputError(f"row {record.row}: no duration; enter one, or 0 for a milestone")
        if record.has("optimistic") or record.has("pessimistic"):
            return self._estimate_columns(record)
        if record.has("duration") and record.has("likely"):
            self.notes.add("The duration overrules a lone most likely time (row {}).", record.row)
        return self._cell(record, "duration" if record.has("duration") else "likely")

    def _estimate_columns(self, record: Record) -> list[list[Term]]:
        fields = ("optimistic", "likely" if record.has("likely") else "duration", "pessimistic")
        cells = [self._cell(record, field) for field in fields if record.has(field)]
        if list(map(len, cells)) != [1, 1, 1]:
            raise InputError(
                f"row {record.row}: the estimates are incomplete; give one optimistic, "
                "one most likely and one pessimistic time, or only a duration"
            )
        if "duration" in fields:
            self.notes.add("The duration stands in for a missing most likely time.")
        return [cell[0] for cell in cells]

    def _cell(self, record: Record, field: str) -> list[list[Term]]:
        text = record.text(field)
        with record.at(field):
            points = [parse_time(part, self.numerals) for part in _split_points(text)]
        # In "2/3/5 days" the last unit holds for all three.
        unit = points[-1][-1].unit or self.header.unit(field)
        return [[term._replace(unit=term.unit or unit) for term in point] for point in points]


def _split_points(text: str) -> list[str]:
    bare = text.translate(str.maketrans("", "", "()[]{}"))
    for separator in _POINT_SEPARATORS:
        parts = [part.strip() for part in bare.split(separator, 3)]
        if len(parts) == 3 and all(parts):
            return parts
    return [text]
