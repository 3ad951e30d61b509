"""The earliest due date that a buffered plan meets with a given confidence."""

import logging
import math
from dataclasses import replace

import numpy as np

from scatterbuf.buffers.joint.walkers import search_jointly
from scatterbuf.buffers.optimal.descent import best_starts_at_risk
from scatterbuf.model.arrays import Ints, Sample
from scatterbuf.model.flow import Transfers, flow_network
from scatterbuf.model.paths import earliest_starts
from scatterbuf.model.problem import Schedule
from scatterbuf.planner.plan.buffering import Bufferer, without_idle_buffers
from scatterbuf.planner.plan.effort import SEARCHING
from scatterbuf.simulation.railway import railway_starts
from scatterbuf.support.errors import InputError

RUNS, BATCH = 20_000, 2_000
# The joint search needs a due date, and lets it come earlier; so it runs again on the new one.
JOINT_ROUNDS = 2
# A plan that is safer than asked by more than this is pulled forward, a few times at most.
SURPLUS, MOST_CORRECTIONS = 0.005, 8
LONGEST_DUE_FACTOR = 3

logger = logging.getLogger(__name__)


class DeadlineSearch:
    """Due dates are read off draws of their own, which no method trains on."""

    def __init__(self, bufferer: Bufferer, confidence: float) -> None:
        self.bufferer, self.problem, self.confidence = bufferer, bufferer.problem, confidence
        rng = self.problem.streams.rng("calibration")
        self.samples = [self.problem.durations.draw(rng, BATCH) for _ in range(RUNS // BATCH)]

    def run(self) -> tuple[Schedule, float]:
        """The schedule, and its due date, which need not lie on the time grid."""
        searching = self.bufferer.effort.method in SEARCHING
        schedule = self._by_price() if searching else self._by_bisection()
        return schedule, self._promise(schedule)

    def _by_price(self) -> Schedule:
        problem, effort, risk = self.problem, self.bufferer.effort, 1 - self.confidence
        worth, schedule = self._at_risk(problem.transfers, problem.baseline, risk)
        for _ in range(JOINT_ROUNDS if effort.method == "joint" else 0):
            at_due_date = replace(problem, due_date=int(schedule.starts[-1]))
            evaluations, rng = effort.evaluations // JOINT_ROUNDS, self.bufferer.rng
            starts, transfers = search_jointly(at_due_date, schedule.starts, evaluations, rng)
            found = self._at_risk(transfers, starts, risk)
            worth, schedule = min((worth, schedule), found, key=lambda pair: pair[0])
        # A closing milestone, planned at the due date, shares the price with the end dummy.
        for _ in range(MOST_CORRECTIONS):
            met = (self._finishes(schedule) <= self._planned_finish(schedule)).mean()
            if met <= self.confidence + SURPLUS:
                break
            risk *= min(4.0, 1.05 * (1 - self.confidence) / max(1 - met, 1e-9))
            schedule = self._at_risk(schedule.transfers or (), schedule.starts, risk)[1]
        return schedule

    def _at_risk(self, transfers: Transfers, guess: Ints, risk: float) -> tuple[float, Schedule]:
        """The cost, with the due date's price included, and the schedule."""
        weights, sample = self.problem.project.weights, self.bufferer.sample
        network = flow_network(self.problem.project, transfers)
        starts = best_starts_at_risk(
            network, weights, sample, risk, guess, self.bufferer.effort.enough
        )
        delays = np.maximum(0, railway_starts(network, starts, sample) - starts[:, None])
        cost = (weights * delays.mean(axis=1)).sum() + risk * weights[-1] * starts[-1]
        return float(cost), Schedule(without_idle_buffers(network, starts, sample), transfers)

    def _by_bisection(self) -> Schedule:
        problem = self.problem
        # No plan on these flows finishes sooner than the one that never waits.
        eager = earliest_starts(problem.network, np.zeros_like(problem.baseline))
        soonest = math.ceil(self._promise(Schedule(eager, problem.transfers)))
        low, stride = max(soonest, int(problem.baseline[-1])) - 1, 1 + soonest // 50
        high: int | None = None
        while high is None or high - low > 1:
            due_date = low + stride if high is None else (low + high) // 2
            if due_date > LONGEST_DUE_FACTOR * soonest + 1:
                raise InputError(
                    f"--method {self.bufferer.effort.method} uses up any due date, and never "
                    f"reaches a confidence of {self.confidence:g}; give --due or --due-factor"
                )
            schedule = self.bufferer.for_due_date(due_date)
            if self._promise(schedule) <= due_date:
                high, best = due_date, schedule
            else:
                low, stride = due_date, 2 * stride
        return best

    def _promise(self, schedule: Schedule) -> float:
        """The finish at the confidence plus one standard error, but not before the planned one."""
        level = self.confidence + math.sqrt(self.confidence * (1 - self.confidence) / RUNS)
        finish = np.quantile(self._finishes(schedule), level, method="higher")
        return max(self._planned_finish(schedule), float(finish))

    def _planned_finish(self, schedule: Schedule) -> float:
        return float((schedule.starts + self.problem.project.durations)[:-1].max())

    def _finishes(self, schedule: Schedule) -> Sample:
        logger.info("finding the due date")
        network = flow_network(self.problem.project, schedule.transfers or ())
        batches = (railway_starts(network, schedule.starts, sample) for sample in self.samples)
        return np.concatenate([realised[-1].copy() for realised in batches])
