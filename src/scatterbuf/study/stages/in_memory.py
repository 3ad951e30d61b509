"""Many studies of one generated set at once, without files.

Whatever two of them share, from an instance to a schedule or a sample of durations, is made once.
"""

import json
import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from scatterbuf import registry
from scatterbuf.model.arrays import Floats
from scatterbuf.model.durations import DurationModel, Durations
from scatterbuf.model.flow import flow_network
from scatterbuf.model.problem import Problem, due_date_for, finalise
from scatterbuf.model.streams import Streams
from scatterbuf.simulation.metrics import Metrics, measure
from scatterbuf.simulation.trial import Trial
from scatterbuf.study.config.study import Study
from scatterbuf.study.stages.baselines import baseline_rows
from scatterbuf.study.stages.flows import flow_rows
from scatterbuf.study.stages.generation import instance_rows
from scatterbuf.study.storage.parquet import Row
from scatterbuf.study.storage.records import (
    key_of,
    project_from_row,
    starts_from_row,
    transfers_from_row,
)

Settings = Collection[tuple[float, float]]
"""Pairs of a sigma and a due factor."""


class Plan(NamedTuple):
    entry: str
    options: tuple[tuple[str, object], ...]
    model: DurationModel
    due_factor: float
    due_rounding: str


class Execution(NamedTuple):
    model: DurationModel
    activity_list: str
    runs: int


class Case(NamedTuple):
    plan: int
    execution: int
    protocol: str
    strictly_before: bool


def summaries(
    studies: Sequence[Study], name: str, only: Settings | None = None
) -> Iterator[tuple[int, Row]]:
    """The summary rows that the workflow would give for the first flow, each with the index of
    its study. A further column, `work`, has the instances' mean planned duration."""
    groups = defaultdict(list)
    for index, study in enumerate(studies):
        flow = study.flow(study["flows"][0])
        source = [study["sets"][name], study["seed"], study["end_weight"], study.baseline(), flow]
        groups[json.dumps(source, sort_keys=True)].append(index)
    for members in groups.values():
        batch = Batch()
        cells = [
            (index, key, case) for index in members for key, case in batch.add(studies[index], only)
        ]
        values, facts = batch.run(studies[members[0]], name)
        means, count = values.mean(axis=0), len(values)
        errors = values.std(axis=0, ddof=1) / math.sqrt(count) if count > 1 else means * np.nan
        for index, key, case in cells:
            row = {"set": name} | key | dict(zip(Metrics._fields, means[case], strict=True))
            row |= {f"{m}_se": se for m, se in zip(Metrics._fields, errors[case], strict=True)}
            yield index, row | facts


class Batch:
    """What some studies ask of the same instances, baselines and flows. Each thing has a number."""

    def __init__(self) -> None:
        self.plans: dict[Plan, int] = {}
        self.executions: dict[Execution, int] = {}
        self.cases: dict[Case, int] = {}

    def add(self, study: Study, only: Settings | None) -> Iterator[tuple[Row, int]]:
        for method, sigma, factor in product(
            map(study.method, study["methods"]), study["sigmas"], study["due_factors"]
        ):
            if only is not None and (sigma, factor) not in only:
                continue
            assumed, true = (
                DurationModel(sigma, **model)
                for model in (study["durations"], study.true_durations())
            )
            options = tuple(sorted(method["options"].items()))
            plan = Plan(method["entry"], options, assumed, factor, study["due_rounding"])
            execution = Execution(true, study.simulation()["activity_list"], study["runs"])
            key = {"flow": study["flows"][0], "method": method["name"]}
            for protocol in study["protocols"]:
                case = Case(
                    self.plans.setdefault(plan, len(self.plans)),
                    self.executions.setdefault(execution, len(self.executions)),
                    protocol,
                    study["strictly_before"],
                )
                setting = {"sigma": sigma, "due_factor": factor, "protocol": protocol}
                yield key | setting, self.cases.setdefault(case, len(self.cases))

    def run(self, study: Study, name: str) -> tuple[Floats, Row]:
        """The metrics by instance and case, and facts about the instances."""
        seed, values, durations = study["seed"], [], []
        for shard in study.shards(name):
            source = study.source(name, shard)
            instances = list(instance_rows(name, source, seed, study["end_weight"]))
            baselines = list(baseline_rows(instances, study.baseline(), seed))
            flows = flow_rows(instances, baselines, study.flow(study["flows"][0]), seed)
            rows = zip(instances, baselines, flows, strict=True)
            values += [self._measure(*row, seed) for row in rows]
            durations += [instance["durations"][1:-1] for instance in instances]
        count, activities = np.shape(durations)
        facts = {"instances": count, "activities": float(activities), "work": np.mean(durations)}
        return np.array(values), facts

    def _measure(self, instance: Row, baseline: Row, flow: Row, seed: int) -> Floats:
        project, starts = project_from_row(instance), starts_from_row(baseline)
        streams, transfers = Streams(seed, **key_of(instance)), transfers_from_row(flow)
        network = flow_network(project, transfers)
        durations = cache(lambda model: Durations(project, model))
        schedules = []
        for entry, options, model, factor, rounding in self.plans:
            due_date = due_date_for(baseline["makespan"], factor, rounding)
            problem = Problem(
                project, starts.copy(), transfers, network, durations(model), due_date, streams
            )
            schedules.append(finalise(problem, registry.load(entry)(problem, **dict(options))))
        orders = {"by_start": project.activity_list(starts)}
        orders["search"] = np.array(baseline["activity_list"] or orders["by_start"])
        trials = [
            Trial(project, starts, model, streams, runs, orders[activity_list])
            for model, activity_list, runs in self.executions
        ]
        metrics = []
        for plan, execution, protocol, strictly in self.cases:
            planned, arcs = schedules[plan]
            realised = trials[execution].realised_starts(protocol, arcs, planned)
            metrics.append(measure(planned, project.weights, realised, strictly_before=strictly))
        return np.array(metrics)
