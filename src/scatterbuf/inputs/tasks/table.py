"""A planner's project in the planner's own terms: text IDs, named resources, exact fractions."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path


@dataclass(frozen=True)
class Task:
    """One activity. Times are in the table's unit, and a milestone has duration 0."""

    id: str
    name: str
    duration: Fraction
    """The planned duration: the beta-PERT mean where there are estimates."""
    estimates: tuple[Fraction, Fraction, Fraction] | None = None
    """Optimistic, most likely and pessimistic duration."""
    sigma: float | None = None
    """Log-scale deviation of a lognormal duration, for a task without estimates."""
    weight: float = 1.0
    """Cost of starting one unit of time late."""
    demands: Mapping[str, Fraction] = field(default_factory=dict)


@dataclass(frozen=True)
class TaskLink:
    """A link between two tasks, given by their positions in the table."""

    pred: int
    succ: int
    type: str = "FS"
    lag: Fraction = Fraction(0)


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
