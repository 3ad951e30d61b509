"""The stage that schedules a shard for minimal makespan."""

from collections.abc import Iterable, Iterator

from scatterbuf import registry
from scatterbuf.model.feasibility import check_capacities, check_starts
from scatterbuf.model.streams import Streams
from scatterbuf.study.methods.calling import as_starts, blamed, load, own_copy
from scatterbuf.study.storage.parquet import Row
from scatterbuf.study.storage.records import key_of, project_from_row

# The same searches, returning their best activity list as well as its starts.
WITH_LIST = {registry.BASELINES["tabu"]: "scatterbuf.baseline.tabu:tabu_list"}


def baseline_rows(instances: Iterable[Row], method: Row, seed: int) -> Iterator[Row]:
    listing = WITH_LIST.get(method["entry"])
    search = registry.load(listing) if listing else load(method)
    for instance in instances:
        project, key = project_from_row(instance), key_of(instance)
        rng = Streams(seed, **key).rng("search")
        with blamed(method, key):
            found = search(own_copy(method, project), rng, **method["options"])
            order, starts = found if listing else (None, as_starts(found, project))
            check_starts(project.network, starts, starts[-1])
            check_capacities(project, starts)
        yield key | {
            "starts": starts.tolist(),
            "makespan": int(starts[-1]),
            "activity_list": None if order is None else order.tolist(),
        }
