"""The stage that executes schedules under other durations than they were planned for."""

from collections.abc import Iterator, Sequence
from typing import Any

from scatterbuf.model.distributions import FAMILIES
from scatterbuf.study.stages.simulations import simulation_rows
from scatterbuf.study.storage.parquet import Row


def misjudged_rows(
    *tables: Sequence[Row], sigmas: Sequence[float], due_factor: float, durations: Row, **rest: Any
) -> Iterator[Row]:
    """The plans for the lowest and the highest sigma each meet both of these sigmas, and that
    for the lowest meets every other shape of distribution too."""
    low, high = min(sigmas), max(sigmas)
    others = [name for name in FAMILIES if name != durations["distribution"]]

    def truths(schedule: Row) -> Iterator[Row]:
        if schedule["due_factor"] == due_factor and schedule["sigma"] in (low, high):
            yield from ({"sigma": sigma} for sigma in sorted({low, high}))
            if schedule["sigma"] == low:
                yield from ({"sigma": low, "distribution": name} for name in others)

    return simulation_rows(*tables, durations=durations, truths=truths, **rest)
