"""Arithmetic in working time. An instant is a whole number of seconds from a Monday in year 1."""

from bisect import bisect_right
from datetime import datetime, timedelta
from itertools import accumulate

from scatterbuf.inputs.tasks.calendars import WHOLE_DAY, Shifts, WorkCalendar, minutes_in
from scatterbuf.support.errors import InputError

HOUR, DAY = 3600, 86_400


def instant_of(moment: datetime) -> int:
    seconds = moment.hour * HOUR + moment.minute * 60 + moment.second
    return (moment.toordinal() - 1) * DAY + seconds


def datetime_of(instant: int) -> datetime:
    try:
        return datetime.min + timedelta(seconds=instant)
    except OverflowError:
        raise InputError(
            "the plan runs past the year 9999; check --start and the unit of time"
        ) from None


class WorkingTime:
    """Converts between instants and the seconds worked up to them, in logarithmic time."""

    def __init__(self, calendar: WorkCalendar) -> None:
        self._name, self._week = calendar.name, calendar.week
        self._before_weekday = [0, *accumulate(map(_seconds, calendar.week))]
        self._special = {day.toordinal() - 1: shifts for day, shifts in calendar.exceptions.items()}
        self._days = sorted(self._special)
        gains = (_seconds(self._special[day]) - _seconds(self._week[day % 7]) for day in self._days)
        # What the first k exceptions add to the usual weeks.
        self._gained = [0, *accumulate(gains)]
        self._before_special = [self._before(day) for day in self._days]

    def worked(self, instant: int) -> int:
        day, second = divmod(instant, DAY)
        total = self._before(day)
        for begin, end in self._shifts(day):
            if second > begin * 60:
                total += min(second, end * 60) - begin * 60
        return total

    def start_at(self, worked: int) -> int:
        """The last instant with so much work behind it: where work goes on."""
        day = self._day_of(worked)
        left = worked - self._before(day)
        for begin, end in self._shifts(day):
            if left < (end - begin) * 60:
                break
            left -= (end - begin) * 60
        return day * DAY + begin * 60 + left

    def finish_at(self, worked: int) -> int:
        """The first instant with so much work behind it."""
        return self.start_at(worked - 1) + 1

    def next_start(self, instant: int) -> int:
        return self.start_at(self.worked(instant))

    def next_morning(self, instant: int) -> int:
        """The first start of a working day from the instant on."""
        midnight = instant - instant % DAY
        return self.next_start(midnight + DAY if self.between(midnight, instant) else midnight)

    def finish_after(self, instant: int, work: int) -> int:
        """Where work that starts at the instant ends. It may be negative, like a lead."""
        return self.finish_at(self.worked(instant) + work) if work else instant

    def start_before(self, instant: int, work: int) -> int:
        """Where work that ends at the instant starts."""
        return self.start_at(self.worked(instant) - work) if work else instant

    def between(self, first: int, second: int) -> int:
        return self.worked(second) - self.worked(first)

    def works_up_to(self, instant: int) -> bool:
        return self.between(instant - 1, instant) > 0

    def _shifts(self, day: int) -> Shifts:
        return self._special.get(day, self._week[day % 7])

    def _before(self, day: int) -> int:
        weeks, weekday = divmod(day, 7)
        usual = weeks * self._before_weekday[7] + self._before_weekday[weekday]
        return usual + self._gained[bisect_right(self._days, day - 1)]

    def _day_of(self, worked: int) -> int:
        """The day in which the next second of work lies."""
        passed = bisect_right(self._before_special, worked)
        if passed:
            day = self._days[passed - 1]
            if worked < self._before_special[passed - 1] + _seconds(self._special[day]):
                return day
        if not self._before_weekday[7]:
            raise InputError(
                f"the calendar {self._name!r} has too little working time for its tasks; "
                "give it a working week"
            )
        weeks, left = divmod(worked - self._gained[passed], self._before_weekday[7])
        return 7 * weeks + bisect_right(self._before_weekday, left) - 1


def _seconds(shifts: Shifts) -> int:
    return 60 * minutes_in(shifts)


AROUND_THE_CLOCK = WorkingTime(WorkCalendar("24 hours", (WHOLE_DAY,) * 7))
