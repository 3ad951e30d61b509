"""The stage that routes the resources through a shard's baselines."""

from collections.abc import Iterable, Iterator
from inspect import signature

from scatterbuf.model.feasibility import check_flow, check_starts
from scatterbuf.model.flow import added_arcs, flexibility, flow_network
from scatterbuf.model.slack import slack_measures
from scatterbuf.model.streams import Streams
from scatterbuf.study.methods.calling import as_transfers, blamed, load, own_copy
from scatterbuf.study.storage.parquet import Row
from scatterbuf.study.storage.records import (
    key_of,
    project_from_row,
    starts_from_row,
    transfers_to_cell,
)


def flow_rows(
    instances: Iterable[Row], baselines: Iterable[Row], method: Row, seed: int
) -> Iterator[Row]:
    """A method that declares the keyword `streams` is given the instance's random streams."""
    allocate = load(method)
    is_random = "streams" in signature(allocate).parameters
    for instance, baseline in zip(instances, baselines, strict=True):
        project, starts = project_from_row(instance), starts_from_row(baseline)
        key = key_of(instance)
        streams = {"streams": own_copy(method, Streams(seed, **key))} if is_random else {}
        with blamed(method, key):
            given = own_copy(method, (project, starts))
            transfers = allocate(*given, **method["options"], **streams)
            if method.get("outside"):
                transfers = as_transfers(transfers, project)
            check_flow(project, transfers)
            network = flow_network(project, transfers)
            check_starts(network, starts, baseline["makespan"])
        fluidity, disruptibility = slack_measures(network, baseline["makespan"])
        yield key | {
            "flow": method["name"],
            "transfers": transfers_to_cell(transfers),
            "added_arcs": len(added_arcs(project, transfers)),
            "flexibility": flexibility(network),
            "fluidity": fluidity,
            "disruptibility": disruptibility,
        }
