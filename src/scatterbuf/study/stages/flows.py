"""The stage that routes the resources through a shard's baselines."""

from collections.abc import Iterable, Iterator

from scatterbuf import registry
from scatterbuf.model.feasibility import check_flow, check_starts
from scatterbuf.model.flow import added_arcs, flexibility, flow_network
from scatterbuf.study.storage.parquet import Row
from scatterbuf.study.storage.records import (
    key_of,
    project_from_row,
    starts_from_row,
    transfers_to_cell,
)


def flow_rows(instances: Iterable[Row], baselines: Iterable[Row], method: Row) -> Iterator[Row]:
    allocate = registry.load(method["entry"])
    for instance, baseline in zip(instances, baselines, strict=True):
        project, starts = project_from_row(instance), starts_from_row(baseline)
        transfers = allocate(project, starts, **method["options"])
        network = flow_network(project, transfers)
        check_flow(project, transfers)
        check_starts(network, starts, baseline["makespan"])
        yield key_of(instance) | {
            "flow": method["name"],
            "transfers": transfers_to_cell(transfers),
            "added_arcs": len(added_arcs(project, transfers)),
            "flexibility": flexibility(network),
        }
