"""The axes of a report's charts. Time runs in working time, and is labelled with dates if known."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Protocol

Ticks = list[tuple[float, str]]
MONTH_STEPS = (1200, 600, 240, 120, 60, 24, 12, 6, 3, 2, 1)
DAY_STEPS = (14, 7, 1)


class Calendar(Protocol):
    def start_date(self, time: float, /) -> date: ...
    def finish_date(self, time: float, /) -> date: ...
    def time_at_end_of(self, day: date, /) -> float: ...


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    calendar: Calendar | None = None

    @classmethod
    def around(cls, values: list[float], calendar: Calendar | None = None) -> "Axis":
        low, high = min(values), max(values)
        margin = 0.04 * (high - low) or 0.5
        return cls(low - margin if low < 0 else max(0, low - margin), high + margin, calendar)

    @property
    def dated(self) -> bool:
        """Dates tell too little apart unless two days end on the axis."""
        if not (calendar := self.calendar):
            return False
        first_end = calendar.time_at_end_of(calendar.start_date(self.low))
        return calendar.time_at_end_of(calendar.start_date(first_end)) <= self.high

    def at(self, value: float) -> float:
        """The place on the axis, in per cent."""
        return round(100 * (value - self.low) / (self.high - self.low), 3)

    def ticks(self, most: int = 8) -> Ticks:
        """Places and their labels."""
        return [(self.at(value), label) for value, label in self.tick_levels(most)[-1]]

    def tick_levels(self, most: int) -> list[Ticks]:
        """Ever finer sets of values and their labels, of up to `most` each."""
        if self.calendar and self.dated:
            return list(self._dates(self.calendar, most))
        return list(self._numbers(most))

    def _numbers(self, most: int) -> Iterator[Ticks]:
        power = 10.0 ** math.floor(math.log10(self.high - self.low))
        for step in (power * factor / 10**k for k in range(4) for factor in (5, 2, 1)):
            numbers = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
            if len(numbers) <= most:
                decimals = max(0, -math.floor(math.log10(step) + 0.1))
                yield [(k * step, f"{k * step:.{decimals}f}") for k in numbers]

    def _dates(self, calendar: Calendar, most: int) -> Iterator[Ticks]:
        first, last = calendar.start_date(self.low), calendar.start_date(self.high)
        for days in _days_between(first, last, 2 * most):
            # A day off begins when the next working day does, and yields its place to it.
            labels = {calendar.time_at_end_of(day - timedelta(1)): text for day, text in days}
            ticks = [(time, text) for time, text in labels.items() if self.low <= time <= self.high]
            yield ticks if len(ticks) <= most else ticks[::2]


def _days_between(first: date, last: date, most: int) -> Iterator[list[tuple[date, str]]]:
    """The first days of years, then of months, then Mondays, then all days."""
    for step in MONTH_STEPS:
        months = range(12 * first.year + first.month - 1, 12 * last.year + last.month)
        months = months[-months.start % step :: step]
        if len(months) <= most:
            days = [date(month // 12, month % 12 + 1, 1) for month in months]
            yield [(day, f"{day:%b %Y}" if step < 12 else f"{day:%Y}") for day in days]
    for step in DAY_STEPS:
        ordinals = range(first.toordinal(), last.toordinal() + 1)
        ordinals = ordinals[-first.weekday() % min(step, 7) :: step]
        if len(ordinals) <= most:
            days = [date.fromordinal(ordinal) for ordinal in ordinals]
            yield [(day, f"{day.day} {day:%b %y}") for day in days]
