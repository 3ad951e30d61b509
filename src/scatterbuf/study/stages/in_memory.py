"""All stages for one set, without files between them: for studies that try many configs."""

import sys
from collections.abc import Iterable, Iterator

import pyarrow as pa

from scatterbuf.study.config.study import Study
from scatterbuf.study.stages.baselines import baseline_rows
from scatterbuf.study.stages.flows import flow_rows
from scatterbuf.study.stages.generation import instance_rows
from scatterbuf.study.stages.schedules import schedule_rows
from scatterbuf.study.stages.simulations import simulation_rows
from scatterbuf.study.stages.summary import summary_rows
from scatterbuf.study.storage.parquet import Row
from scatterbuf.study.storage.schemas import GENERATOR_PARAMETERS, SIMULATIONS
from scatterbuf.support.errors import InputError


def summarise_set(study: Study, name: str) -> Iterator[Row]:
    """The summary rows that the workflow would give for this generated set and the first flow."""
    return summary_rows(_simulations(study, name, shard) for shard in study.shards(name))


def grid_rows(studies: Iterable[Study], name: str) -> Iterator[Row]:
    """Summaries with their generator's parameters. A setting that cannot be met is passed over."""
    for study in studies:
        settings = study["sets"][name]["generate"]
        try:
            rows = list(summarise_set(study, name))
        except InputError as error:
            print(f"note: passed over: {error}", file=sys.stderr)
            continue
        yield from (row | {key: settings[key] for key in GENERATOR_PARAMETERS} for row in rows)


def _simulations(study: Study, name: str, shard: str) -> pa.Table:
    seed = study["seed"]
    instances = list(instance_rows(name, study.source(name, shard), seed, study["end_weight"]))
    baselines = list(baseline_rows(instances, study.baseline(), seed))
    flows = list(flow_rows(instances, baselines, study.flow(study["flows"][0]), seed))
    schedules = [
        row
        for method in study["methods"]
        for row in schedule_rows(
            instances,
            baselines,
            flows,
            method=study.method(method),
            cells=[(s, f) for s in study["sigmas"] for f in study["due_factors"]],
            **study.buffering(),
        )
    ]
    rows = simulation_rows(instances, baselines, flows, schedules, **study.simulation())
    return pa.Table.from_pylist(list(rows), SIMULATIONS)
