"""The stage that schedules a shard for minimal makespan."""

from collections.abc import Iterable, Iterator

from scatterbuf import registry
from scatterbuf.model.feasibility import check_capacities, check_starts
from scatterbuf.model.streams import Streams
from scatterbuf.study.storage.parquet import Row
from scatterbuf.study.storage.records import key_of, project_from_row


def baseline_rows(instances: Iterable[Row], method: Row, seed: int) -> Iterator[Row]:
    search = registry.load(method["entry"])
    for instance in instances:
        project, key = project_from_row(instance), key_of(instance)
        starts = search(project, Streams(seed, **key).rng("search"), **method["options"])
        check_starts(project.network, starts, starts[-1])
        check_capacities(project, starts)
        yield key | {"starts": starts.tolist(), "makespan": int(starts[-1])}
