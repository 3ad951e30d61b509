"""The stage that buffers a shard with one method, for every sigma and due date."""

import time
from collections.abc import Iterable, Iterator, Sequence

from scatterbuf import registry
from scatterbuf.model.durations import DurationModel, Durations
from scatterbuf.model.flow import flow_network
from scatterbuf.model.problem import Problem, due_date_for, finalise
from scatterbuf.model.streams import Streams
from scatterbuf.study.storage.parquet import Row
from scatterbuf.study.storage.records import (
    key_of,
    project_from_row,
    starts_from_row,
    transfers_from_row,
    transfers_to_cell,
)


def schedule_rows(
    instances: Iterable[Row],
    baselines: Iterable[Row],
    flows: Iterable[Row],
    *,
    method: Row,
    sigmas: Sequence[float],
    due_factors: Sequence[float],
    due_rounding: str,
    durations: Row,
    seed: int,
) -> Iterator[Row]:
    """Each row also has the `seconds` that the method took."""
    place_buffers = registry.load(method["entry"])
    for instance, baseline, flow in zip(instances, baselines, flows, strict=True):
        project, key = project_from_row(instance), key_of(instance)
        transfers, streams = transfers_from_row(flow), Streams(seed, **key)
        network = flow_network(project, transfers)
        for sigma in sigmas:
            model = Durations(project, DurationModel(sigma, **durations))
            for factor in due_factors:
                due_date = due_date_for(baseline["makespan"], factor, due_rounding)
                starts = starts_from_row(baseline)  # a copy of its own, should a method change it
                problem = Problem(project, starts, transfers, network, model, due_date, streams)
                began = time.process_time()
                schedule = place_buffers(problem, **method["options"])
                seconds = time.process_time() - began
                yield key | {
                    "flow": flow["flow"],
                    "method": method["name"],
                    "sigma": sigma,
                    "due_factor": factor,
                    "due_date": due_date,
                    "starts": finalise(problem, schedule)[0].tolist(),
                    "transfers": transfers_to_cell(schedule.transfers),
                    "sample_cost": schedule.sample_cost,
                    "bound": schedule.bound,
                    "seconds": seconds,
                }
