"""When work can be done. Data only; times of day are local, with no time zone."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction

Shifts = tuple[tuple[int, int], ...]
"""One day's working periods, in order, as minutes from midnight. None at all is a day off."""

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
OFFICE_DAY: Shifts = ((8 * 60, 12 * 60), (13 * 60, 17 * 60))
WHOLE_DAY: Shifts = ((0, 24 * 60),)


@dataclass(frozen=True)
class WorkCalendar:
    name: str
    week: tuple[Shifts, ...] = (OFFICE_DAY,) * 5 + ((), ())
    """From Monday to Sunday."""
    exceptions: Mapping[date, Shifts] = field(default_factory=dict)

    def shifts_on(self, day: date) -> Shifts:
        return self.exceptions.get(day, self.week[day.weekday()])


def minutes_in(shifts: Shifts) -> int:
    return sum(end - begin for begin, end in shifts)


def plain_day(hours: Fraction) -> Shifts:
    """A working day of this length, from 08:00 if it fits."""
    minutes = max(1, round(hours * 60))
    if minutes == 8 * 60:
        return OFFICE_DAY
    begin = min(8 * 60, 24 * 60 - minutes)
    return ((begin, begin + minutes),)


def plain_calendar(hours_per_day: Fraction, days_per_week: Fraction) -> WorkCalendar:
    """The calendar of a project that names none. Its week begins on Monday."""
    day, days = plain_day(hours_per_day), math.ceil(days_per_week)
    return WorkCalendar("Standard", (day,) * days + ((),) * (7 - days))
