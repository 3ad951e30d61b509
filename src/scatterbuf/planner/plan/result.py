"""A buffered plan, as its user sees it."""

import json
import os
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from scatterbuf.model.network import buffers
from scatterbuf.planner.calendars.workdays import Calendar
from scatterbuf.planner.plan.outcome import Outcome
from scatterbuf.support.atomic import write_text
from scatterbuf.support.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMATS = (".csv", ".xlsx", ".json", ".html")


@dataclass(frozen=True)
class Activity:
    id: str
    name: str
    duration: float
    baseline_start: float
    start: float
    """The start to promise."""
    buffer: float
    """The idle time between the last planned hand-over to the task and its start."""
    p_on_time: float
    expected_delay: float
    criticality: float
    """The share of runs in which the task drives the finish."""


class Plan:
    """What `scatterbuf.plan` returns. Times are in `unit`, counted from the project's start."""

    def __init__(self, outcome: Outcome, notes: Sequence[str]) -> None:
        self._outcome = outcome
        self._calendar: Calendar | None = None
        self.name = outcome.table.name
        self.unit = outcome.table.unit
        self.method = outcome.bufferer.effort.method
        self.due_date = float(outcome.due_date)
        self.baseline_makespan = int(outcome.problem.baseline[-1]) / outcome.grid.steps_per_unit
        self.metrics = outcome.metrics
        self.unbuffered_metrics = outcome.unbuffered
        self.activities = _activities(outcome)
        self.notes = tuple(notes)

    def on_calendar(
        self, start: date, *, holidays: Iterable[date] = (), workdays: Iterable[str] | None = None
    ) -> "Plan":
        """The same plan, with calendar dates in its summary and its files."""
        dated = Plan(self._outcome, self.notes)
        dated._calendar = Calendar(self._outcome.table, start, holidays, workdays)
        return dated

    def finish_by(self, probability: float) -> float:
        """The time by which the project is done with this probability."""
        return (
            float(np.quantile(self._outcome.finishes, probability))
            / self._outcome.grid.steps_per_unit
        )

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        outcome, calendar = self._outcome, self._calendar
        return {
            "format_version": 1,
            "name": self.name,
            "unit": self.unit,
            "method": self.method,
            "due_date": self.due_date,
            **({"due_on": calendar.finish_date(self.due_date).isoformat()} if calendar else {}),
            "baseline_makespan": self.baseline_makespan,
            "end_weight": float(outcome.grid.project.weights[-1]),
            "metrics": self.metrics._asdict(),
            "unbuffered_metrics": self.unbuffered_metrics._asdict(),
            "activities": [
                asdict(activity) | self._dates(activity) for activity in self.activities
            ],
            "transfers": _transfers(outcome),
            "notes": list(self.notes),
        }

    def summary(self) -> str:
        from scatterbuf.planner.report.text import summary

        return summary(self.to_dict())

    def plot(self, axes: "Axes | None" = None) -> "Axes":
        """Draw the Gantt chart, on a new pyplot figure unless `axes` are given."""
        from scatterbuf.support.gantt import plot_gantt

        shown = sorted(self.activities, key=lambda activity: activity.start)
        if axes is None:
            import matplotlib.pyplot as plt

            axes = plt.subplots(
                figsize=(9, min(1.2 + 0.2 * len(shown), 200)), layout="constrained"
            )[1]
        bars = zip(
            *((activity.start, activity.duration, activity.buffer) for activity in shown),
            strict=True,
        )
        starts, durations, slack = bars
        plot_gantt(
            axes,
            [activity.name[:50] for activity in shown],
            starts,
            durations,
            slack,
            self.due_date,
        )
        axes.set_xlabel(f"Time ({self.unit})")
        axes.legend(loc="upper right", fontsize=8)
        return axes

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the schedule (.csv, .xlsx), everything as .json, or the report (.html)."""
        from scatterbuf.planner.export import spreadsheets

        path = Path(path)
        check_destination(path, self._outcome.table.source)
        match path.suffix.lower():
            case ".csv":
                spreadsheets.write_csv(path, self.to_dict())
            case ".xlsx":
                spreadsheets.write_xlsx(path, self.to_dict())
            case ".json":
                write_text(path, json.dumps(self.to_dict(), indent=2) + "\n")
            case _:
                from scatterbuf.planner.report.page import write_report

                write_report(path, self.to_dict(), self._outcome, self._calendar)

    def _dates(self, activity: Activity) -> dict[str, str]:
        if self._calendar is None:
            return {}
        finish = self._calendar.finish_date(activity.start + activity.duration)
        start = self._calendar.start_date(activity.start) if activity.duration else finish
        return {"start_date": start.isoformat(), "finish_date": finish.isoformat()}

    def __repr__(self) -> str:
        return f"<Plan {self.name!r}, due at {self.due_date:g} {self.unit}>"


def check_destination(path: Path, source: Path | None) -> None:
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"{path}: the name must end in one of {', '.join(FORMATS)}")
    if source and source.exists() and path.exists() and path.samefile(source):
        raise InputError(
            f"{path}: this is the input file, which is never overwritten; choose another name"
        )


def _activities(outcome: Outcome) -> tuple[Activity, ...]:
    slack, steps = buffers(outcome.network, outcome.starts), outcome.grid.steps_per_unit
    times = (outcome.grid.project.durations, outcome.problem.baseline, outcome.starts, slack)
    columns = [
        *(time / steps for time in times),
        outcome.on_time,
        outcome.delays / steps,
        outcome.criticality,
    ]
    rows = np.column_stack(columns)[1:-1].tolist()
    return tuple(
        Activity(task.id, task.name, *row)
        for task, row in zip(outcome.table.tasks, rows, strict=True)
    )


def _transfers(outcome: Outcome) -> list[dict[str, Any]]:
    """Hand-overs from task to task; those from and to the dummies are no one's to make."""
    grid, names = outcome.grid, list(outcome.table.capacities)
    return [
        {
            "pred": grid.labels[i],
            "succ": grid.labels[j],
            "resource": names[k],
            "units": units / grid.resource_scales[k],
        }
        for i, j, k, units in outcome.transfers
        if i > 0 and j < grid.project.size - 1
    ]
