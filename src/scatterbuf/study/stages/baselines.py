"""The stage that schedules a shard for minimal makespan."""

from collections.abc import Iterable, Iterator

from scatterbuf import registry
from scatterbuf.model.feasibility import check_capacities, check_starts
from scatterbuf.model.streams import Streams
from scatterbuf.study.storage.parquet import Row
from scatterbuf.study.storage.records import key_of, project_from_row

# The same searches, returning their best activity list as well as its starts.
WITH_LIST = {registry.BASELINES["tabu"]: "scatterbuf.baseline.tabu:tabu_list"}


def baseline_rows(instances: Iterable[Row], method: Row, seed: int) -> Iterator[Row]:
    search = registry.load(WITH_LIST.get(method["entry"], method["entry"]))
    for instance in instances:
        project, key = project_from_row(instance), key_of(instance)
        found = search(project, Streams(seed, **key).rng("search"), **method["options"])
        order, starts = found if isinstance(found, tuple) else (None, found)
        check_starts(project.network, starts, starts[-1])
        check_capacities(project, starts)
        yield key | {
            "starts": starts.tolist(),
            "makespan": int(starts[-1]),
            "activity_list": None if order is None else order.tolist(),
        }
