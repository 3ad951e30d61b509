"""From a task table in fractions to a project in whole time steps and whole resource units."""

import math
import statistics
from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from types import MappingProxyType
from typing import NamedTuple

from scatterbuf.inputs.tasks.messages import listing
from scatterbuf.inputs.tasks.table import TaskTable
from scatterbuf.model.project import (
    MAX_CAPACITY,
    MAX_HORIZON,
    Link,
    Project,
    make_project,
)
from scatterbuf.support.errors import InputError

# The grid is exact if all durations and lags then add up to no more steps than this.
MOST_STEPS = 120_000
# Buffers come in whole steps, so the median task should have a few of them.
FEWEST_STEPS_PER_TASK = 4
# A grid that cannot be exact is one of these, times a power of ten: they divide well.
ROUND_GRIDS = (1, 2, 4, 6, 12, 24, 48)


class Grid(NamedTuple):
    project: Project
    steps_per_unit: int
    labels: list[str]
    resource_scales: list[int]
    """Per resource, the project's units in one of the table's."""
    notes: list[str]


def put_on_grid(
    table: TaskTable,
    steps: int | None = None,
    releases: Mapping[int, int] = MappingProxyType({}),
) -> Grid:
    """With `steps` per unit. `releases` are earliest starts in steps, by the tasks' positions."""
    tasks, scales = table.tasks, _resource_scales(table)
    steps = steps or steps_per_unit(table)
    labels = ["start", *(task.id for task in tasks), "end"]
    durations = [max(round(task.duration * steps), int(task.duration > 0)) for task in tasks]
    links = [Link(k.pred + 1, k.succ + 1, k.type, round(k.lag * steps)) for k in table.links]
    unknown = [math.nan] * 3
    estimates = [[float(e * steps) for e in task.estimates or ()] or unknown for task in tasks]
    weights = [task.weight for task in tasks]
    project = make_project(
        [0, *durations, 0],
        [*links, *(Link(0, j + 1, "SS", step) for j, step in releases.items() if step > 0)],
        _demands(table, scales),
        [int(table.capacities[resource] * scale) for resource, scale in scales.items()],
        weights=[0, *weights, _end_weight(weights)],
        estimates=[unknown, *estimates, unknown],
        sigmas=[math.nan, *(math.nan if t.sigma is None else t.sigma for t in tasks), math.nan],
        labels=labels,
    )
    notes = [
        *_rounding_notes(table, steps, [*durations, *(link.lag for link in links)]),
        *_milestone_notes(table),
    ]
    return Grid(project, steps, labels, list(scales.values()), notes)


def _demands(table: TaskTable, scales: dict[str, int]) -> list[list[int]]:
    columns = {resource: column for column, resource in enumerate(scales)}
    demands = [[0] * len(scales) for _ in range(len(table.tasks) + 2)]
    for row, task in enumerate(table.tasks, 1):
        for resource, amount in task.demands.items():
            demands[row][columns[resource]] = int(amount * scales[resource])
    return demands


def _end_weight(weights: list[float]) -> float:
    """Heavier for a larger plan, but not in proportion, or its tasks would get no buffers."""
    return 5 * math.sqrt(len(weights)) * statistics.fmean(weights or [0]) or 1.0


def _times(table: TaskTable) -> list[Fraction]:
    return [*(task.duration for task in table.tasks), *(link.lag for link in table.links)]


def total_time(table: TaskTable) -> Fraction:
    """The sum of all durations and lags, which no schedule exceeds."""
    total = sum(map(abs, _times(table)), Fraction(0))
    if total > MAX_HORIZON:
        raise InputError(
            f"durations and lags add up to {round(total):,} {table.unit}, and the limit is "
            f"{MAX_HORIZON:,}; use a coarser unit of time"
        )
    return total


def steps_per_unit(
    table: TaskTable, most_steps: int = MOST_STEPS, moments: Collection[Fraction] = ()
) -> int:
    """The coarsest grid that holds all durations, lags and `moments`, or else the finest."""
    total = total_time(table) + max(moments, default=0)
    finest = max(1, int(most_steps / total)) if total else 1
    steps = math.lcm(*{time.denominator for time in (*_times(table), *moments)})
    if steps > finest:
        grids = (base * 10**power for base in ROUND_GRIDS for power in range(len(str(finest))))
        return max(grid for grid in grids if grid <= finest)
    typical = statistics.median(
        [float(task.duration) for task in table.tasks if task.duration] or [1]
    )
    while typical * steps < FEWEST_STEPS_PER_TASK and 2 * steps <= finest:
        steps *= 2
    return steps


def _resource_scales(table: TaskTable) -> dict[str, int]:
    scales = {resource: capacity.denominator for resource, capacity in table.capacities.items()}
    for task in table.tasks:
        for resource, amount in task.demands.items():
            scales[resource] = math.lcm(scales[resource], amount.denominator)
    for resource, capacity in table.capacities.items():
        if capacity * scales[resource] > MAX_CAPACITY:
            raise InputError(f"the amounts of {resource!r} have too many digits; round them")
    return scales


def _rounding_notes(table: TaskTable, steps: int, rounded: list[int]) -> Iterable[str]:
    errors = [
        abs(Fraction(new, steps) - old) for old, new in zip(_times(table), rounded, strict=True)
    ]
    if any(errors):
        yield (
            f"{sum(map(bool, errors))} durations or lags were rounded to a grid of 1/{steps} "
            f"{table.unit}, by {float(max(errors)):.2g} at most."
        )


def _milestone_notes(table: TaskTable) -> Iterable[str]:
    if ids := [task.id for task in table.tasks if task.demands and not task.duration]:
        yield f"Milestones take no time and so hold no resources: {listing(ids)}."
