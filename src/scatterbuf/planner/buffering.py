"""Buffers for a given due date, or for the earliest one that is met with a given confidence."""

import logging
import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from scatterbuf import registry
from scatterbuf.errors import InputError
from scatterbuf.model.arrays import Ints, Sample
from scatterbuf.model.flow import Transfers, flow_network
from scatterbuf.model.paths import earliest_starts
from scatterbuf.model.problem import Problem, Schedule, finalise
from scatterbuf.planner.effort import SEARCHING, Effort
from scatterbuf.search.descent import best_starts, best_starts_at_risk
from scatterbuf.search.walkers import search_jointly
from scatterbuf.simulation.railway import railway_starts

# These give the confidence a standard error of 0.35 points at most.
CALIBRATION_RUNS, BATCH = 20_000, 2_000
# The joint search needs a due date, and lets it come earlier; so it runs again on the new one.
JOINT_ROUNDS = 2
LONGEST_DUE_FACTOR = 3

logger = logging.getLogger(__name__)


class Bufferer:
    """Applies one method to one project. The problem's own due date is not used."""

    def __init__(self, problem: Problem, effort: Effort) -> None:
        self.problem, self.effort, self.weights = problem, effort, problem.project.weights
        self.rng = problem.streams.rng("training")

    @cached_property
    def sample(self) -> Sample:
        return self.problem.durations.draw_stratified(self.rng, self.effort.training_runs)

    def for_due_date(self, due_date: int) -> Schedule:
        problem = replace(self.problem, due_date=due_date)
        if self.effort.method not in SEARCHING:
            logger.info("placing buffers with %s", self.effort.method)
            schedule = registry.load(registry.METHODS[self.effort.method])(problem)
            starts = finalise(problem, schedule)[0]
            return Schedule(starts, schedule.transfers or problem.transfers)
        best = self.on_flows(problem.transfers, due_date)
        if self.effort.method == "joint" and best.sample_cost:
            starts, transfers = search_jointly(
                problem, best.starts, self.effort.evaluations, self.rng
            )
            found = self.on_flows(transfers, due_date, starts)
            best = min(best, found, key=lambda schedule: schedule.sample_cost or 0.0)
        return best

    def on_flows(self, transfers: Transfers, due_date: int, guess: Ints | None = None) -> Schedule:
        """The optimal buffers."""
        network = flow_network(self.problem.project, transfers)
        best = best_starts(network, self.weights, self.sample, due_date, guess, self.effort.enough)
        return Schedule(best.starts, transfers, best.cost)

    def for_confidence(self, confidence: float) -> tuple[Schedule, float]:
        """The schedule, and its due date, which need not lie on the time grid."""
        if self.effort.method not in SEARCHING:
            return self._by_bisection(confidence)
        problem, risk = self.problem, 1 - confidence
        worth, schedule = self._at_risk(problem.transfers, problem.baseline, risk)
        for _ in range(JOINT_ROUNDS if self.effort.method == "joint" else 0):
            at_due_date = replace(problem, due_date=int(schedule.starts[-1]))
            evaluations = self.effort.evaluations // JOINT_ROUNDS
            starts, transfers = search_jointly(at_due_date, schedule.starts, evaluations, self.rng)
            found = self._at_risk(transfers, starts, risk)
            worth, schedule = min((worth, schedule), found, key=lambda pair: pair[0])
        return schedule, self._promise(schedule, confidence)

    def _at_risk(self, transfers: Transfers, guess: Ints, risk: float) -> tuple[float, Schedule]:
        """The schedule, after its cost with the due date's price included."""
        network, enough = flow_network(self.problem.project, transfers), self.effort.enough
        starts = best_starts_at_risk(network, self.weights, self.sample, risk, guess, enough)
        delays = np.maximum(0, railway_starts(network, starts, self.sample) - starts[:, None])
        cost = float((self.weights * delays.mean(axis=1)).sum())
        return cost + risk * self.weights[-1] * starts[-1], Schedule(starts, transfers)

    def _by_bisection(self, confidence: float) -> tuple[Schedule, float]:
        # No plan on these flows finishes sooner than the one that never waits.
        eager = earliest_starts(self.problem.network, np.zeros_like(self.problem.baseline))
        soonest = math.ceil(self._promise(Schedule(eager, self.problem.transfers), confidence))
        low, high, stride = (
            max(soonest, int(self.problem.baseline[-1])) - 1,
            None,
            1 + soonest // 50,
        )
        while high is None or high - low > 1:
            due_date = low + stride if high is None else (low + high) // 2
            if due_date > LONGEST_DUE_FACTOR * soonest + 1:
                raise InputError(
                    f"--method {self.effort.method} uses up any due date that it is given, and "
                    f"never reaches a confidence of {confidence:g}; give --due or --due-factor"
                )
            schedule = self.for_due_date(due_date)
            if (promise := self._promise(schedule, confidence)) <= due_date:
                high, result = due_date, (schedule, promise)
            else:
                low, stride = due_date, 2 * stride
        return result

    def _promise(self, schedule: Schedule, confidence: float) -> float:
        """The finish that is met with this confidence, on draws that no method trains on; but not
        before the planned finish."""
        logger.info("finding the due date")
        project = self.problem.project
        network = flow_network(project, schedule.transfers or ())
        finishes = [
            railway_starts(network, schedule.starts, batch)[-1].copy()
            for batch in self._calibration
        ]
        planned = (schedule.starts + project.durations)[:-1].max()
        return float(
            max(planned, np.quantile(np.concatenate(finishes), confidence, method="higher"))
        )

    @cached_property
    def _calibration(self) -> list[Sample]:
        rng = self.problem.streams.rng("calibration")
        return [self.problem.durations.draw(rng, BATCH) for _ in range(CALIBRATION_RUNS // BATCH)]
