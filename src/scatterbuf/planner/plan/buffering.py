"""Buffers for a given due date, at the effort that the project's size allows."""

import logging
import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from scatterbuf import registry
from scatterbuf.buffers.joint.walkers import search_jointly
from scatterbuf.buffers.optimal.descent import best_starts
from scatterbuf.model.arrays import Ints, Sample
from scatterbuf.model.flow import Transfers, flow_network
from scatterbuf.model.network import Network, arcs_into, arrivals
from scatterbuf.model.problem import Problem, Schedule, finalise
from scatterbuf.planner.plan.effort import SEARCHING, Effort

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
        best = self.on_flows(problem.transfers, due_date, problem.baseline)
        if self.effort.method == "joint" and best.sample_cost:
            starts, transfers = search_jointly(
                problem, best.starts, self.effort.evaluations, self.rng
            )
            found = self.on_flows(transfers, due_date, starts)
            best = min(best, found, key=lambda schedule: schedule.sample_cost or 0.0)
        return best

    def on_flows(self, transfers: Transfers, due_date: int, similar: Ints) -> Schedule:
        """The optimal buffers, found from a similar schedule stretched to the due date."""
        guess = similar * due_date // max(1, similar[-1])
        network = flow_network(self.problem.project, transfers)
        best = best_starts(network, self.weights, self.sample, due_date, guess, self.effort.enough)
        return Schedule(
            without_idle_buffers(network, best.starts, self.sample), transfers, best.cost
        )


def without_idle_buffers(network: Network, starts: Ints, sample: Sample) -> Ints:
    """Start each task no later than every run of the sample is ready for it.

    More buffer than that gains nothing, so the optimum leaves it to chance; a planner would
    rather have the task done. The cost on the sample cannot rise.
    """
    starts, realised = starts.copy(), np.zeros_like(sample)
    for j in network.order[1:-1]:
        arcs = arcs_into(network, j)
        ready = arrivals(network, j, realised, sample).max(axis=0)
        allowed = (starts[network.pred[arcs]] + network.length[arcs]).max()
        starts[j] = min(starts[j], max(allowed, math.ceil(ready.max())))
        realised[j] = np.maximum(ready, starts[j])
    return starts
