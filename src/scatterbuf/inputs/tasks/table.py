"""A planner's project in the planner's own terms: text IDs, named resources, exact fractions."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from fractions import Fraction
from pathlib import Path
from typing import Literal, NamedTuple

from scatterbuf.inputs.tasks.calendars import WorkCalendar
from scatterbuf.inputs.tasks.risks import RiskEvent, Spread

Moment = datetime | Fraction
"""A point in time, or a number of the table's units from the project's start.

A day without a time is 00:00 as a start, and 23:59 as a finish.
"""

ID_FIELD = "Original ID"
"""The name of the text field in which MS Project XML keeps IDs that are not row numbers."""


class Constraint(NamedTuple):
    event: Literal["start", "finish"]
    rule: Literal["not before", "not after", "on", "must", "deadline"]
    """`on` is both limits and yields to the links. `must` overrules them in the planner's tool."""
    moment: Moment


@dataclass(frozen=True)
class Progress:
    """What has happened to a task that has begun."""

    start: Moment | None = None
    finish: Moment | None = None
    spent: Fraction | None = None
    """The actual duration so far."""
    remaining: Fraction = Fraction(0)
    """0 once the task is finished."""
    resumes: Moment | None = None


class StoredDates(NamedTuple):
    """What the file's own tool calculated. It is compared with our dates, and never used."""

    start: datetime
    """Of the remaining work."""
    finish: datetime


@dataclass(frozen=True)
class Rules:
    """Where the tools, or their settings, calculate dates differently."""

    lag_calendar: Literal["successor", "predecessor", "project"] = "successor"
    out_of_sequence: Literal["retained logic", "progress override", "actual dates"] = (
        "retained logic"
    )
    """Whether a task that began too early waits for its predecessors with the rest of its work."""
    like: Literal["MS Project", "P6"] | None = None
    """Whose habits apply, as docs/native-files.md lists them. The free tools follow MS Project."""
    limits_overrule_links: bool = False
    """MS Project's "tasks will always honor their constraint dates"."""
    lags_from_actual_start: bool = False
    """P6 otherwise counts the rest of a start-to-start lag from where the work resumes."""


@dataclass(frozen=True)
class Summary:
    """A row of the outline that is no task."""

    id: str
    name: str
    parent: int | None = None
    """A position among the table's summaries."""


@dataclass(frozen=True)
class Task:
    """One activity. Times are in the table's unit, and a milestone has duration 0."""

    id: str
    name: str
    duration: Fraction
    """The whole planned duration, in working time: the mean where there are estimates."""
    estimates: tuple[Fraction, Fraction, Fraction] | None = None
    """Optimistic, most likely and pessimistic duration."""
    sigma: float | None = None
    """Log-scale deviation of a lognormal duration, for a task without estimates."""
    weight: float = 1.0
    """Cost of starting one unit of time late."""
    demands: Mapping[str, Fraction] = field(default_factory=dict)
    spread: Spread = field(default_factory=Spread)
    parent: int | None = None
    """A position among the table's summaries."""
    level_of_effort: bool = False
    """It spans the tasks that it is linked to, and drives nothing."""
    calendar: str | None = None
    """A key of the table's calendars; None for the project's."""
    elapsed_hours: Fraction | None = None
    """Set if it runs around the clock. `duration` is then the working time in it on average."""
    constraints: tuple[Constraint, ...] = ()
    as_late_as_possible: bool = False
    manual: bool = False
    """Its tool keeps it at `planned_start`, whatever the links say."""
    planned_start: Moment | None = None
    """As the file has it, like `planned_finish`."""
    planned_finish: Moment | None = None
    progress: Progress | None = None
    start_milestone: bool = False
    """A milestone that lies where work next begins, and not where its predecessors end."""
    stored: StoredDates | None = None
    baseline_finish: datetime | None = None


@dataclass(frozen=True)
class TaskLink:
    """A link between two tasks, given by their positions in the table."""

    pred: int
    succ: int
    type: str = "FS"
    lag: Fraction = Fraction(0)
    elapsed_hours: Fraction | None = None
    """Set if the lag runs around the clock. `lag` is then the working time in it on average."""


@dataclass(frozen=True)
class TaskTable:
    """A checked project: no cycle, no summary rows, and a capacity for every resource used."""

    name: str
    tasks: tuple[Task, ...]
    links: tuple[TaskLink, ...]
    capacities: Mapping[str, Fraction]
    unit: str = "days"
    hours_per_day: Fraction = Fraction(8)
    days_per_week: Fraction = Fraction(5)
    notes: tuple[str, ...] = ()
    """Everything that the reader assumed, changed or ignored, as sentences for the user."""
    source: Path | None = field(default=None, compare=False)
    """The file that it was read from, which no output may replace."""
    other_sources: tuple[Path, ...] = field(default=(), compare=False, kw_only=True)
    """The files with its risks or holidays, of which the same holds."""
    warnings: tuple[str, ...] = ()
    """The notes that put the whole result in doubt. They are shown first."""
    tool: str | None = None
    """The program that wrote the file, where it was recognised."""
    summaries: tuple[Summary, ...] = ()
    start: datetime | None = None
    status_date: Moment | None = None
    calendar: WorkCalendar | None = None
    """The project's own, if the file or the user gave one."""
    calendars: Mapping[str, WorkCalendar] = field(default_factory=dict)
    available_from: Mapping[str, Moment] = field(default_factory=dict)
    """The resources that join later."""
    risks: tuple[RiskEvent, ...] = ()
    correlations: Mapping[str, float] = field(default_factory=dict)
    """Per correlation group, where the file gives a value."""
    rules: Rules = Rules()
    finish_by: datetime | None = None
    """P6's "must finish by", from which it counts the float."""
