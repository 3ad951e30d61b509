"""The project's time axis: working time from the start, or from the status date."""

from datetime import date, datetime
from fractions import Fraction

from scatterbuf.inputs.calendar_options import first_date
from scatterbuf.inputs.tables.cells.times import working_hours
from scatterbuf.inputs.tasks.calendars import plain_calendar
from scatterbuf.inputs.tasks.table import Moment, Task, TaskTable
from scatterbuf.planner.calendars.working_time import (
    AROUND_THE_CLOCK,
    DAY,
    HOUR,
    WorkingTime,
    datetime_of,
    instant_of,
)

# Where a table without dates starts. It is never shown.
_SOME_MONDAY = datetime(2001, 1, 1)


class TimeAxis:
    """Times are in the table's unit, on the project's calendar."""

    def __init__(self, table: TaskTable) -> None:
        self.calendar = table.calendar or plain_calendar(table.hours_per_day, table.days_per_week)
        self.working = WorkingTime(self.calendar)
        self._others = {key: WorkingTime(other) for key, other in table.calendars.items()}
        # Calendars count in minutes, and a day of work must fill one of their days exactly.
        day = Fraction(max(1, round(table.hours_per_day * 60)), 60)
        self.seconds_per_unit = HOUR * working_hours(table.unit, day, table.days_per_week)

        start = table.start or first_date(table)
        self.dated = start is not None
        self.project_start = instant_of(start or _SOME_MONDAY)
        self.under_way = any(task.progress for task in table.tasks)
        if table.status_date is None:
            status = max(map(self._last_report, table.tasks), default=self.project_start)
        else:
            status = self.instant(table.status_date)
        self.zero = max(self.project_start, status)
        """Time 0 as an instant, which need not lie in working time."""
        self._worked_at_zero = self.working.worked(self.zero)
        self.origin = self.start(0)

    def time(self, moment: Moment) -> float:
        return self.units(self.working.worked(self.instant(moment)) - self._worked_at_zero)

    def start(self, time: float) -> datetime:
        """When work that starts at this time begins."""
        return datetime_of(self.working.start_at(self._worked_at_zero + self.seconds(time)))

    def finish(self, time: float) -> datetime:
        """When work that ends at this time stops."""
        seconds = self.seconds(time)
        if not seconds:
            return self.origin
        return datetime_of(self.working.finish_at(self._worked_at_zero + seconds))

    def start_date(self, time: float) -> date:
        return self.start(time).date()

    def finish_date(self, time: float) -> date:
        """The last day of work that ends at this time."""
        seconds = self.seconds(time)
        last = self._worked_at_zero + seconds - bool(seconds)
        return datetime_of(self.working.start_at(last)).date()

    def time_at_end_of(self, day: date) -> float:
        return self.units(self.working.worked(day.toordinal() * DAY) - self._worked_at_zero)

    def seconds(self, time: float | Fraction) -> int:
        return round(time * self.seconds_per_unit)

    def units(self, seconds: int) -> float:
        return seconds * self.seconds_per_unit.denominator / self.seconds_per_unit.numerator

    def instant(self, moment: Moment, *, finish: bool = False) -> int:
        if isinstance(moment, datetime):
            return instant_of(moment)
        worked = self.working.worked(self.project_start) + self.seconds(moment)
        at = self.working.finish_at if finish and moment else self.working.start_at
        return at(worked)

    def working_time_of(self, task: Task) -> WorkingTime:
        return self.calendar_of(task) if task.elapsed_hours is None else AROUND_THE_CLOCK

    def calendar_of(self, task: Task) -> WorkingTime:
        """On which its lags and its float count, even if the task itself runs around the clock."""
        return self.working if task.calendar is None else self._others[task.calendar]

    def work_of(self, task: Task, time: Fraction) -> int:
        """A part of the task's duration, in seconds on the task's own calendar."""
        if task.elapsed_hours is None or not task.duration:
            return self.seconds(time)
        return round(HOUR * task.elapsed_hours * time / task.duration)

    def _last_report(self, task: Task) -> int:
        """The latest instant of which the task's actuals tell."""
        progress = task.progress
        if progress and progress.finish is not None:
            return self.instant(progress.finish, finish=True)
        if progress and progress.start is not None:
            spent = self.work_of(task, progress.spent or Fraction(0))
            return self.working_time_of(task).finish_after(self.instant(progress.start), spent)
        return self.project_start
