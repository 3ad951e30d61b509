"""From a scored schedule in grid steps to a plan in the planner's names and units."""

from collections.abc import Iterator, Sequence

import numpy as np

from scatterbuf.inputs.tasks.table import TaskTable
from scatterbuf.inputs.tasks.time_grid import Grid
from scatterbuf.model.arrays import Ints
from scatterbuf.model.flow import Transfers, flow_network
from scatterbuf.model.network import buffers
from scatterbuf.model.problem import Schedule
from scatterbuf.planner.plan.result import Activity, HandOver, Plan, ResourceUse, TradeOff
from scatterbuf.planner.plan.scoring import Scores
from scatterbuf.simulation.metrics import Metrics


def assemble(
    table: TaskTable,
    grid: Grid,
    baseline: Ints,
    schedule: Schedule,
    scores: Scores,
    due_date: float,
    method: str,
    notes: Sequence[str],
) -> Plan:
    steps = grid.steps_per_unit
    curve = {due / steps: metrics for due, metrics in scores.trade_off.items()}
    curve[due_date] = scores.buffered.metrics
    return Plan(
        table=table,
        method=method,
        due_date=due_date,
        baseline_makespan=int(baseline[-1]) / steps,
        end_weight=float(grid.project.weights[-1]),
        metrics=_in_units(scores.buffered.metrics, steps),
        unbuffered_metrics=_in_units(scores.unbuffered.metrics, steps),
        unbuffered_on_time_share=float(scores.unbuffered.on_time[1:-1].mean()),
        activities=_activities(table, grid, baseline, schedule, scores),
        transfers=_hand_overs(table, grid, schedule.transfers or ()),
        resources=tuple(_resources(table, grid, schedule.starts, due_date)),
        trade_off=tuple(TradeOff(due, m.sc / steps, m.tpcp) for due, m in sorted(curve.items())),
        finishes=scores.buffered.finishes / steps,
        notes=tuple(notes),
        warnings=table.warnings,
    )


def _in_units(metrics: Metrics, steps: int) -> Metrics:
    return metrics._replace(sc=metrics.sc / steps, apl=metrics.apl / steps)


def _activities(
    table: TaskTable, grid: Grid, baseline: Ints, schedule: Schedule, scores: Scores
) -> tuple[Activity, ...]:
    project, steps, starts = grid.project, grid.steps_per_unit, schedule.starts
    slack = buffers(flow_network(project, schedule.transfers or ()), starts)
    columns = [
        *(time / steps for time in (project.durations, baseline, starts, slack)),
        scores.buffered.on_time,
        scores.buffered.delays / steps,
        scores.criticality,
        (starts + project.durations) / steps,
    ]
    rows = np.column_stack(columns)[1:-1].tolist()
    return tuple(
        Activity(task.id, task.name, *row) for task, row in zip(table.tasks, rows, strict=True)
    )


def _hand_overs(table: TaskTable, grid: Grid, transfers: Transfers) -> tuple[HandOver, ...]:
    """Those from and to the dummies are no one's to make."""
    names = list(table.capacities)
    return tuple(
        HandOver(grid.labels[i], grid.labels[j], names[k], units / grid.resource_scales[k])
        for i, j, k, units in transfers
        if i > 0 and j < grid.project.size - 1
    )


def _resources(table: TaskTable, grid: Grid, starts: Ints, due: float) -> Iterator[ResourceUse]:
    project, steps = grid.project, grid.steps_per_unit
    moments = np.concatenate([starts, starts + project.durations]) / steps
    for resource, (name, capacity) in enumerate(table.capacities.items()):
        if capacity:
            demands, scale = project.demands[:, resource], grid.resource_scales[resource]
            changes = np.concatenate([demands, -demands])
            times, places = np.unique(moments[changes != 0], return_inverse=True)
            units = np.bincount(places, changes[changes != 0]).cumsum() / scale
            use = float(demands @ project.durations / (scale * steps * capacity * (due or 1)))
            yield ResourceUse(name, float(capacity), use, times.tolist(), units.tolist())
