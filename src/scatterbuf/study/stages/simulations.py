"""The stage that executes a shard's schedules under random durations."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from scatterbuf.model.durations import DurationModel
from scatterbuf.model.flow import flow_network
from scatterbuf.model.streams import Streams
from scatterbuf.simulation.metrics import measure
from scatterbuf.simulation.trial import Trial
from scatterbuf.study.storage.parquet import Row
from scatterbuf.study.storage.records import (
    key_of,
    project_from_row,
    starts_from_row,
    transfers_from_row,
)

SETTING = ("flow", "method", "sigma", "due_factor")


def simulation_rows(
    instances: Iterable[Row],
    baselines: Iterable[Row],
    flows: Iterable[Row],
    schedules: Iterable[Row],
    *,
    protocols: Sequence[str],
    runs: int,
    durations: Row,
    strictly_before: bool,
    seed: int,
    activity_list: str = "by_start",
    truths: Callable[[Row], Iterable[Row]] = lambda schedule: [{"sigma": schedule["sigma"]}],
) -> Iterator[Row]:
    """`truths` gives, for a schedule, the changes to `durations` under which it is executed."""
    by_instance = defaultdict(list)
    for schedule in schedules:
        by_instance[schedule["instance"]].append(schedule)
    for instance, baseline, flow in zip(instances, baselines, flows, strict=True):
        project, key = project_from_row(instance), key_of(instance)
        given, streams = flow_network(project, transfers_from_row(flow)), Streams(seed, **key)
        listed = baseline["activity_list"] if activity_list == "search" else None
        order = None if listed is None else np.array(listed, dtype=np.int64)
        by_model = defaultdict(list)
        for schedule in by_instance[key["instance"]]:
            for truth in truths(schedule):
                by_model[DurationModel(**durations | truth)].append(schedule)
        for model, executed in by_model.items():
            trial = Trial(project, starts_from_row(baseline), model, streams, runs, order)
            facts = {
                "activities": project.size - 2,
                "true_sigma": model.sigma,
                "distribution": model.distribution,
            }
            for schedule in executed:
                planned, network = starts_from_row(schedule), given
                if schedule["transfers"] is not None:
                    network = flow_network(project, transfers_from_row(schedule))
                row = key | {name: schedule[name] for name in SETTING} | facts
                for protocol in protocols:
                    realised = trial.realised_starts(protocol, network, planned)
                    metrics = measure(
                        planned, project.weights, realised, strictly_before=strictly_before
                    )
                    yield row | {"protocol": protocol} | metrics._asdict()
