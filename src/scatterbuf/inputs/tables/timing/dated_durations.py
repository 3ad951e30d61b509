"""The working time between two of a table's dates."""

from collections.abc import Callable, Iterable
from datetime import date, datetime
from fractions import Fraction
from itertools import accumulate

from scatterbuf.inputs.tables.cells.times import Clock
from scatterbuf.inputs.tasks.calendars import WorkCalendar, plain_calendar
from scatterbuf.inputs.tasks.table import Moment, TaskTable
from scatterbuf.support.errors import InputError

DaysOff = Callable[[TaskTable], TaskTable]
"""Applies the user's working days and holidays to a table."""


class WorkCounter:
    """Counts on the calendar that the plan will run on, so that the dates come back."""

    def __init__(self, clock: Clock, with_days_off: DaysOff | None) -> None:
        self._clock, self._with_days_off = clock, with_days_off
        self._years: dict[tuple[int, str], tuple[WorkCalendar, list[int]]] = {}

    def between(self, start: Moment, finish: Moment, calendar: WorkCalendar | None) -> Fraction:
        if isinstance(start, Fraction) and isinstance(finish, Fraction):
            return finish - start
        if not (isinstance(start, datetime) and isinstance(finish, datetime)):
            raise InputError("a date and a number cannot be compared; use one form for both")
        if finish < start:
            return -self.between(finish, start, calendar)
        whole = sum(self._year(year, calendar)[1][-1] for year in range(start.year, finish.year))
        minutes = whole + self._worked(finish, calendar) - self._worked(start, calendar)
        return Fraction(minutes, 60) / self._clock.hours()

    def _worked(self, moment: datetime, calendar: WorkCalendar | None) -> int:
        """Minutes of work since the year began."""
        calendar, before = self._year(moment.year, calendar)
        now = 60 * moment.hour + moment.minute
        now += now == 24 * 60 - 1
        today = sum(
            max(0, min(now, end) - begin) for begin, end in _shifts(calendar, moment.date())
        )
        return before[moment.timetuple().tm_yday - 1] + today

    def _year(self, year: int, own: WorkCalendar | None) -> tuple[WorkCalendar, list[int]]:
        key = year, own.name if own else ""
        if key not in self._years:
            calendar = self._calendar(year, own)
            ordinals = range(date(year, 1, 1).toordinal(), date(year + 1, 1, 1).toordinal())
            days = (_shifts(calendar, date.fromordinal(ordinal)) for ordinal in ordinals)
            minutes = (sum(end - begin for begin, end in shifts) for shifts in days)
            self._years[key] = calendar, list(accumulate(minutes, initial=0))
        return self._years[key]

    def _calendar(self, year: int, own: WorkCalendar | None) -> WorkCalendar:
        hours, days = self._clock.hours_per_day, self._clock.days_per_week
        table = TaskTable(
            "",
            (),
            (),
            {},
            "days",
            hours,
            days,
            start=datetime(year, 1, 1),
            calendars={own.name: own} if own else {},
        )
        table = self._with_days_off(table) if self._with_days_off else table
        return table.calendars[own.name] if own else table.calendar or plain_calendar(hours, days)


def _shifts(calendar: WorkCalendar, day: date) -> Iterable[tuple[int, int]]:
    return calendar.exceptions.get(day, calendar.week[day.weekday()])
