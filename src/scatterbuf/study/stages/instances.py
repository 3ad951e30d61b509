"""Instance rows, with the paper's weights where the source has none."""

from collections.abc import Sequence
from dataclasses import replace

from scatterbuf.inputs.weights import draw_weights
from scatterbuf.model.project import Project
from scatterbuf.model.streams import Streams
from scatterbuf.study.storage.parquet import Row
from scatterbuf.study.storage.records import project_to_row


def with_drawn_weights(project: Project, streams: Streams) -> Project:
    return replace(project, weights=draw_weights(project.size, streams.rng("weights")))


def instance_row(
    project: Project,
    streams: Streams,
    end_weight: float | None,
    labels: Sequence[str] | None = None,
    steps_per_unit: int = 1,
) -> Row:
    row = project_to_row(project, labels, steps_per_unit)
    if end_weight is not None:
        row["weights"][-1] = end_weight
    return {"set": streams.set, "instance": streams.instance} | row
