"""The remaining work on the project's time axis, as a table that needs no calendar.

A task on another calendar covers more or less of the axis, depending on where it lies. So a
projection is exact for the dates that it was made at, and approximate for any others.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from typing import NamedTuple

from scatterbuf.inputs.tasks.calendars import WorkCalendar
from scatterbuf.inputs.tasks.table import Task, TaskLink, TaskTable
from scatterbuf.planner.calendars.axis import TimeAxis
from scatterbuf.planner.calendars.passes import DatedNetwork, Span


class Projection(NamedTuple):
    table: TaskTable
    starts: list[Fraction]
    """Where each of its tasks lies."""


def is_open(task: Task) -> bool:
    """Whether it has work left that can drive other work."""
    return not (task.level_of_effort or is_finished(task))


def is_finished(task: Task) -> bool:
    progress = task.progress
    return progress is not None and (progress.finish is not None or not progress.remaining)


def time_left(task: Task) -> Fraction:
    return task.progress.remaining if task.progress else task.duration


def exact_time(axis: TimeAxis, moment: datetime) -> Fraction:
    return axis.seconds(axis.time(moment)) / axis.seconds_per_unit


def off_the_axis(table: TaskTable, axis: TimeAxis) -> set[int]:
    """The positions of the open tasks that do not work when the project does."""
    others = {key for key, other in table.calendars.items() if _differ(other, axis.calendar)}
    return {
        position
        for position, task in enumerate(table.tasks)
        if is_open(task) and (task.calendar in others or task.elapsed_hours is not None)
    }


def project_at(
    table: TaskTable, network: DatedNetwork, positions: Sequence[int], spans: Sequence[Span]
) -> Projection:
    axis, others = network.axis, off_the_axis(table, network.axis)
    starts = [exact_time(axis, spans[position].resume) for position in positions]
    tasks = []
    for position, start in zip(positions, starts, strict=True):
        task = table.tasks[position]
        length = time_left(task)
        if length and position in others:
            length = exact_time(axis, spans[position].finish) - start
        tasks.append(_lasting(task, length, holds_resources=bool(time_left(task))))

    places, links = {position: place for place, position in enumerate(positions)}, []
    for link in network.open_links():
        lag, pred = link.lag, spans[link.pred]
        if link.elapsed_hours or (lag and others & {link.pred, link.succ}):
            event = pred.finish if link.type[0] == "F" else pred.resume
            lag = exact_time(axis, network.link_bound(link, spans)) - exact_time(axis, event)
        links.append(TaskLink(places[link.pred], places[link.succ], link.type, lag))
    flat = TaskTable(table.name, tuple(tasks), tuple(links), table.capacities, table.unit)
    return Projection(flat, starts)


def snapped(projection: Projection, steps: int) -> TaskTable:
    """With each event, not each length, rounded to the grid, so that errors cannot add up."""
    flat, starts = projection

    def length(begin: Fraction, exact: Fraction) -> Fraction:
        return Fraction(step_of(begin + exact, steps) - step_of(begin, steps), steps)

    def event(link: TaskLink) -> Fraction:
        return starts[link.pred] + flat.tasks[link.pred].duration * (link.type[0] == "F")

    tasks = (
        _lasting(task, length(start, task.duration), holds_resources=bool(task.duration))
        for task, start in zip(flat.tasks, starts, strict=True)
    )
    links = (replace(k, lag=length(event(k), k.lag)) if k.lag else k for k in flat.links)
    return replace(flat, tasks=tuple(tasks), links=tuple(links))


def step_of(time: Fraction, steps: int) -> int:
    return math.floor(time * steps + Fraction(1, 2))


def _lasting(task: Task, length: Fraction, holds_resources: bool) -> Task:
    """The task with another duration, and its estimates in proportion."""
    if holds_resources and task.demands:
        # Of no length, as on a weekend, it would be left out of the hand-overs.
        length = length or Fraction(1, 10**9)
    if length == task.duration:
        return task
    if task.estimates is None or not task.duration:
        return replace(task, duration=length)
    low, likely, high = (estimate * length / task.duration for estimate in task.estimates)
    return replace(task, duration=length, estimates=(low, likely, high))


def _differ(first: WorkCalendar, second: WorkCalendar) -> bool:
    return (first.week, first.exceptions) != (second.week, second.exceptions)
