"""A buffered schedule and what happens to it on fresh draws. Times here are in grid steps."""

import math
from fractions import Fraction

import numpy as np

from scatterbuf.inputs.tasks.table import TaskTable
from scatterbuf.inputs.tasks.time_grid import Grid
from scatterbuf.model.arrays import Floats, Ints, Sample
from scatterbuf.model.flow import flow_network
from scatterbuf.model.network import Network, arcs_into, arrivals
from scatterbuf.model.paths import earliest_starts
from scatterbuf.model.problem import Schedule
from scatterbuf.planner.plan.buffering import Bufferer
from scatterbuf.planner.plan.effort import SEARCHING
from scatterbuf.simulation.metrics import Metrics, measure, punctuality
from scatterbuf.simulation.railway import railway_starts

RUNS, CRITICALITY_RUNS = 10_000, 2_000
CURVE_POINTS = 6


class Outcome:
    def __init__(
        self,
        table: TaskTable,
        grid: Grid,
        bufferer: Bufferer,
        schedule: Schedule,
        due_date: Fraction,
    ) -> None:
        self.table, self.grid, self.bufferer, self.due_date = table, grid, bufferer, due_date
        self.problem = problem = bufferer.problem
        self.starts, self.transfers = schedule.starts, schedule.transfers or ()
        self.network = flow_network(grid.project, self.transfers)
        self.due_step = float(due_date * grid.steps_per_unit)

        sample = self._draw()
        self.unbuffered = self._measure(problem.network, problem.baseline, self.due_step, sample)
        realised = railway_starts(self.network, self.starts, sample)
        planned = np.append(self.starts[:-1], self.due_step)
        self.metrics = self._in_units(measure(planned, grid.project.weights, realised))
        self.on_time, self.delays = punctuality(planned.astype(np.float32), realised)
        self.finishes = realised[-1].astype(np.float64)
        few = slice(CRITICALITY_RUNS)
        self.criticality = _criticality(self.network, realised[:, few], sample[:, few])

    def trade_off(self) -> list[tuple[float, Metrics]]:
        """Metrics for a range of due dates, on the plan's flows, with the buffers placed anew."""
        tightest = int(earliest_starts(self.network, np.zeros_like(self.starts))[-1])
        searching = self.bufferer.effort.method in SEARCHING
        tightest = tightest if searching else int(self.problem.baseline[-1])
        loosest = max(1.5 * self.due_step - 0.5 * tightest, 1.15 * tightest)
        sample, points = self._draw(), {float(self.due_date): self.metrics}
        for due in sorted(
            {math.floor(due) for due in np.linspace(tightest, loosest, CURVE_POINTS)}
        ):
            if searching:
                schedule = self.bufferer.on_flows(self.transfers, due, self.starts)
            else:
                schedule = self.bufferer.for_due_date(due)
            network = flow_network(self.grid.project, schedule.transfers or ())
            metrics = self._measure(network, schedule.starts, due, sample)
            points.setdefault(due / self.grid.steps_per_unit, metrics)
        return sorted(points.items())

    def _draw(self) -> Sample:
        return self.problem.durations.draw(self.problem.streams.rng("evaluation"), RUNS)

    def _measure(self, network: Network, starts: Ints, due: float, sample: Sample) -> Metrics:
        realised = railway_starts(network, starts, sample)
        return self._in_units(
            measure(np.append(starts[:-1], due), self.grid.project.weights, realised)
        )

    def _in_units(self, metrics: Metrics) -> Metrics:
        steps = self.grid.steps_per_unit
        return metrics._replace(sc=metrics.sc / steps, apl=metrics.apl / steps)


def _criticality(network: Network, realised: Sample, durations: Sample) -> Floats:
    """The share of runs in which a chain of waits leads from an activity to the finish."""
    critical = np.zeros(realised.shape, dtype=np.bool_)
    critical[-1] = True
    for j in network.order[::-1]:
        driving = critical[j] & (arrivals(network, j, realised, durations) >= realised[j])
        for pred, runs in zip(network.pred[arcs_into(network, j)], driving, strict=True):
            critical[pred] |= runs
    return critical.mean(axis=1)
