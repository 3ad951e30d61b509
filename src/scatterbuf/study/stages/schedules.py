"""The stage that buffers a shard with one method, for every sigma and due date."""

import time
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from scatterbuf.model.durations import DurationModel, Durations
from scatterbuf.model.flow import flow_network
from scatterbuf.model.problem import Problem, due_date_for, finalise
from scatterbuf.model.streams import Streams
from scatterbuf.study.methods.calling import as_schedule, blamed, load, own_copy
from scatterbuf.study.methods.command import run_command
from scatterbuf.study.storage.parquet import Row
from scatterbuf.study.storage.records import (
    key_of,
    project_from_row,
    starts_from_row,
    transfers_from_row,
    transfers_to_cell,
)

_due_date = cache(due_date_for)  # its exact arithmetic takes longer than some methods
Case = tuple[Row, Problem]


def schedule_rows(*tables: Iterable[Row], method: Row, **settings: Any) -> Iterator[Row]:
    """Takes the arguments of `problems`. Each row also has the `seconds` that the method took."""
    solve = _by_command if "command" in method else _by_function
    for (case, problem), (schedule, seconds) in solve(method, problems(*tables, **settings)):
        with blamed(method, case):
            if method.get("outside"):
                schedule = as_schedule(schedule, problem.project)
            starts = finalise(problem, schedule)[0]
        yield case | {
            "method": method["name"],
            "due_date": problem.due_date,
            "starts": starts.tolist(),
            "transfers": transfers_to_cell(schedule.transfers),
            "sample_cost": schedule.sample_cost,
            "bound": schedule.bound,
            "seconds": seconds,
        }


def problems(
    instances: Iterable[Row],
    baselines: Iterable[Row],
    flows: Iterable[Row],
    *,
    cells: Sequence[tuple[float, float]],
    due_rounding: str,
    durations: Row,
    seed: int,
) -> Iterator[Case]:
    """`cells` are pairs of sigma and due factor."""
    for instance, baseline, flow in zip(instances, baselines, flows, strict=True):
        project, key = project_from_row(instance), key_of(instance)
        transfers, streams = transfers_from_row(flow), Streams(seed, **key)
        network = flow_network(project, transfers)
        models = {s: Durations(project, DurationModel(s, **durations)) for s in dict(cells)}
        for sigma, factor in cells:
            due_date = _due_date(baseline["makespan"], factor, due_rounding)
            starts = starts_from_row(baseline)  # a copy of its own, should a method change it
            yield (
                key | {"flow": flow["flow"], "sigma": sigma, "due_factor": factor},
                Problem(project, starts, transfers, network, models[sigma], due_date, streams),
            )


def _by_function(method: Row, cases: Iterable[Case]) -> Iterator[tuple[Case, tuple[Any, float]]]:
    place_buffers = load(method)
    for case, problem in cases:
        with blamed(method, case):
            given, began = own_copy(method, problem), time.process_time()
            schedule = place_buffers(given, **method["options"])
            seconds = time.process_time() - began
        yield (case, problem), (schedule, seconds)


def _by_command(method: Row, cases: Iterable[Case]) -> Iterator[tuple[Case, tuple[Any, float]]]:
    if listed := list(cases):
        yield from zip(listed, run_command(method, listed), strict=True)
