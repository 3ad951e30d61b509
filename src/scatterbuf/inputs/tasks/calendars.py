"""When work can be done. Data only; times of day are local, with no time zone."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

Shifts = tuple[tuple[int, int], ...]
"""One day's working periods, in order, as minutes from midnight. None at all is a day off."""

OFFICE_DAY: Shifts = ((8 * 60, 12 * 60), (13 * 60, 17 * 60))
WHOLE_DAY: Shifts = ((0, 24 * 60),)


@dataclass(frozen=True)
class WorkCalendar:
    name: str
    week: tuple[Shifts, ...] = (OFFICE_DAY,) * 5 + ((), ())
    """From Monday to Sunday."""
    exceptions: Mapping[date, Shifts] = field(default_factory=dict)
