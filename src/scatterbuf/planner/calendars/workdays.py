"""Working time as calendar dates."""

import math
from collections.abc import Iterable
from datetime import date

import numpy as np

from scatterbuf.inputs.tables.cells.times import working_hours
from scatterbuf.inputs.tasks.table import TaskTable
from scatterbuf.support.errors import InputError

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
# Times are floats, and one that is meant to be the end of a day must not spill into the next.
SLACK = 1e-6


class Calendar:
    """Time 0 is the morning of the first working day from `start` on."""

    def __init__(
        self,
        table: TaskTable,
        start: date,
        holidays: Iterable[date] = (),
        workdays: Iterable[str] | None = None,
    ) -> None:
        hours = working_hours(table.unit, table.hours_per_day, table.days_per_week)
        self._days_per_unit = float(hours / table.hours_per_day)
        if workdays is None:
            workdays = WEEKDAYS[: math.ceil(table.days_per_week)]
        days = [day.strip().lower()[:3] for day in workdays]
        if not days or not set(days) <= set(WEEKDAYS):
            raise InputError(
                f"--workdays takes days from {','.join(WEEKDAYS)}, not {','.join(days)!r}"
            )
        self._working = np.busdaycalendar([day in days for day in WEEKDAYS], list(holidays))
        self._first = np.busday_offset(start, 0, roll="forward", busdaycal=self._working)

    def start_date(self, time: float) -> date:
        """The day on which work that starts at this time begins."""
        return self._day(math.floor(time * self._days_per_unit + SLACK))

    def finish_date(self, time: float) -> date:
        """The last day of work that ends at this time."""
        return self._day(max(0, math.ceil(time * self._days_per_unit - SLACK) - 1))

    def time_at_end_of(self, day: date) -> float:
        days = np.busday_count(self._first, np.datetime64(day) + 1, busdaycal=self._working)
        return int(days) / self._days_per_unit

    def _day(self, number: int) -> date:
        day = np.busday_offset(self._first, number, busdaycal=self._working).item()
        if not isinstance(day, date):
            raise InputError("the plan runs past the year 9999; check --start and the unit of time")
        return day
