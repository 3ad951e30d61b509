"""A buffered plan as plain data. Times are in the plan's unit, from time 0."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from scatterbuf.inputs.tasks.table import TaskTable
from scatterbuf.model.arrays import Floats
from scatterbuf.planner.calendars.workdays import Calendar
from scatterbuf.simulation.metrics import Metrics

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Activity:
    id: str
    name: str
    duration: float
    """What remains of it."""
    baseline_start: float
    start: float
    """The start to promise."""
    buffer: float
    """The idle time between the last planned hand-over to the task and its start."""
    p_on_time: float
    expected_delay: float
    criticality: float
    """The share of runs in which the task drives the finish."""
    finish: float
    status: str = "planned"
    """Or "under way", or "level of effort"."""
    parent: int | None = None
    """A position among the table's summaries."""
    planned_start: float | None = None
    """As the file has it, like `planned_finish`."""
    planned_finish: float | None = None


class HandOver(NamedTuple):
    pred: str
    succ: str
    resource: str
    units: float


class ResourceUse(NamedTuple):
    name: str
    capacity: float
    use: float
    """The share of the capacity up to the due date."""
    times: list[float]
    units: list[float]
    """In use from each of the times on."""


class TradeOff(NamedTuple):
    due_date: float
    sc: float
    tpcp: float


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """What `scatterbuf.plan` returns. Times are in `unit`, counted from the project's start."""

    table: TaskTable
    method: str
    due_date: float
    baseline_makespan: float
    end_weight: float
    metrics: Metrics
    unbuffered_metrics: Metrics
    unbuffered_on_time_share: float
    activities: tuple[Activity, ...]
    transfers: tuple[HandOver, ...]
    resources: tuple[ResourceUse, ...]
    trade_off: tuple[TradeOff, ...]
    finishes: Floats
    """One per simulated run."""
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    calendar: Calendar | None = None

    @property
    def name(self) -> str:
        return self.table.name

    @property
    def unit(self) -> str:
        return self.table.unit

    def on_calendar(
        self, start: date, *, holidays: Iterable[date] = (), workdays: Iterable[str] | None = None
    ) -> "Plan":
        """The same plan, with calendar dates in its summary and its files."""
        return replace(self, calendar=Calendar(self.table, start, holidays, workdays))

    def finish_by(self, probability: float) -> float:
        """The time by which the project is done with this probability."""
        return float(np.quantile(self.finishes, probability))

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        from scatterbuf.planner.export.record import record_of

        return record_of(self)

    def summary(self) -> str:
        from scatterbuf.planner.report.plan_text import summary

        return summary(self.to_dict())

    def plot(self, axes: "Axes | None" = None) -> "Axes":
        """Draw the Gantt chart, on a new pyplot figure unless `axes` are given."""
        from scatterbuf.planner.export.picture import plot_plan

        return plot_plan(self, axes)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the schedule (.csv, .xlsx), everything as .json, or the report (.html)."""
        from scatterbuf.planner.export.saving import save

        save(self, Path(path))

    def __repr__(self) -> str:
        return f"<Plan {self.name!r}, due at {self.due_date:g} {self.unit}>"
