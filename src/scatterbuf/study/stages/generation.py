"""The stage that generates a shard of instances."""

from collections.abc import Iterator

from scatterbuf.inputs.progen import generate
from scatterbuf.inputs.progen_settings import GeneratorSettings
from scatterbuf.model.streams import Streams
from scatterbuf.study.stages.instances import instance_row, with_drawn_weights
from scatterbuf.study.storage.parquet import Row
from scatterbuf.support.errors import InputError


def instance_rows(name: str, source: Row, seed: int, end_weight: float | None) -> Iterator[Row]:
    """`source` has the generator's settings, and the range of instance numbers."""
    settings = GeneratorSettings(**source["generate"])
    for number in range(*source["numbers"]):
        streams = Streams(seed, name, f"{name}_{number}")
        try:
            project = generate(settings, streams.rng("network"))
        except InputError as error:
            raise InputError(f"sets.{name}.generate: {error}") from None
        yield instance_row(with_drawn_weights(project, streams), streams, end_weight)
