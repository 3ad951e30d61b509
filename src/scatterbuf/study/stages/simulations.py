"""The stage that executes a shard's schedules under random durations."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from scatterbuf.model.durations import DurationModel
from scatterbuf.model.flow import flow_network
from scatterbuf.model.project import Project
from scatterbuf.model.streams import Streams
from scatterbuf.simulation.metrics import measure
from scatterbuf.simulation.trial import Trial
from scatterbuf.study.stages.shared_draws import MAX_DRAWS, SharedDraws
from scatterbuf.study.storage.parquet import Row
from scatterbuf.study.storage.records import (
    key_of,
    project_from_row,
    starts_from_row,
    transfers_from_row,
)

SETTING = ("set", "instance", "flow", "method", "sigma", "due_factor")


def simulation_rows(
    instances: Iterable[Row],
    baselines: Sequence[Row],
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
    shared: SharedDraws | None = None,
) -> Iterator[Row]:
    """`truths` gives, for a schedule, the changes to `durations` under which it is executed."""
    executed: dict[DurationModel, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for schedule in schedules:
        for truth in truths(schedule):
            executed[DurationModel(**durations | truth)][schedule["instance"]].append(schedule)
    projects = list(map(project_from_row, instances))

    def trials(model: DurationModel) -> Iterator[Trial]:
        for project, baseline in zip(projects, baselines, strict=True):
            yield _trial(project, baseline, model, seed, runs, activity_list)

    models = list(executed)
    if shared and runs * sum(project.size for project in projects) <= MAX_DRAWS:
        by_model = shared.share(models, trials, with_paper="paper" in protocols)
    else:
        by_model = list(map(trials, models))
    for project, flow in zip(projects, flows, strict=True):
        given = flow_network(project, transfers_from_row(flow))
        for model, trial in zip(models, map(next, by_model), strict=True):
            facts = {
                "activities": project.size - 2,
                "true_sigma": model.sigma,
                "distribution": model.distribution,
            }
            for schedule in executed[model][flow["instance"]]:
                planned, network = starts_from_row(schedule), given
                if schedule["transfers"] is not None:
                    network = flow_network(project, transfers_from_row(schedule))
                row = {name: schedule[name] for name in SETTING} | facts
                for protocol in protocols:
                    realised = trial.realised_starts(protocol, network, planned)
                    metrics = measure(
                        planned, project.weights, realised, strictly_before=strictly_before
                    )
                    yield row | {"protocol": protocol} | metrics._asdict()


def _trial(
    project: Project, baseline: Row, model: DurationModel, seed: int, runs: int, activity_list: str
) -> Trial:
    listed = baseline["activity_list"] if activity_list == "search" else None
    order = None if listed is None else np.array(listed, dtype=np.int64)
    streams = Streams(seed, **key_of(baseline))
    return Trial(project, starts_from_row(baseline), model, streams, runs, order)
