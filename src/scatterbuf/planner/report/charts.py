"""Line charts as places in per cent, which `charts.html` draws at any width with legible text."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from scatterbuf.planner.report.axis import Axis, Calendar, Ticks
from scatterbuf.planner.report.words import LEVELS, Record, chance, rough

CHANCES: Ticks = [(percent, f"{percent}%") for percent in range(0, 101, 20)]
BINS, TALLEST_BIN = 24, 40


class Mark(NamedTuple):
    x: float
    y: float
    text: str


class Finish(NamedTuple):
    """The work is done by `time`, which `when` puts in words, with this probability."""

    probability: float
    time: float
    when: str


@dataclass(frozen=True)
class Chart:
    across: Ticks
    dated: bool
    up: Ticks
    line: str
    marks: list[Mark]
    area: str = ""
    rules: Ticks = field(default_factory=list)
    readings: list[Mark] = field(default_factory=list)
    """The points that a reader can step through."""


def s_curve(
    curve: Sequence[Finish], rules: Sequence[tuple[float, str]], calendar: Calendar | None
) -> Chart:
    """`rules` are times to mark, unless they are so far off that they would crush the curve."""
    shares, times = [point.probability for point in curve], [point.time for point in curve]
    reach = 1.5 * (times[-1] - times[0]) or np.inf
    near = [(time, text) for time, text in rules if times[0] - reach <= time <= times[-1] + reach]
    axis = Axis.around([*times, *(time for time, _ in near)], calendar)

    def mark(time: float, share: float, text: str) -> Mark:
        return Mark(axis.at(time), round(100 * share, 2), text)

    edges = np.linspace(axis.low, axis.high, BINS + 1)
    heights = np.diff([shares[0], *np.interp(edges[1:], times, shares)])
    latest = {point.when: point for point in curve}
    return Chart(
        across=axis.ticks(),
        dated=axis.dated,
        up=CHANCES,
        line=_line(mark(point.time, point.probability, "") for point in curve),
        marks=[
            mark(float(np.interp(float(key), shares, times)), float(key), name)
            for name, key in LEVELS.items()
        ],
        area=steps(axis, edges.tolist(), [*(TALLEST_BIN * heights / heights.max()), 0]),
        rules=[(axis.at(time), text) for time, text in near],
        readings=[
            mark(
                time, share, f"Done by {when}: {chance(share)}{' or more' * (share == shares[-1])}"
            )
            for share, time, when in latest.values()
        ],
    )


def trade_off(plan: Record, metric: str, calendar: Calendar | None) -> Chart:
    """The cost of delays (`sc`) or the chance of meeting the due date (`tpcp`), by due date."""
    values = {point["due_date"]: point[metric] for point in plan["trade_off"]}
    across = Axis.around(list(values), calendar)
    up = Axis(0, 1 if metric == "tpcp" else 1.05 * max(values.values()) or 1)
    own = values[plan["due_date"]]
    text = f"This plan: {chance(own) if metric == 'tpcp' else rough(own)}"
    return Chart(
        across=across.ticks(6),
        dated=across.dated,
        up=CHANCES if metric == "tpcp" else up.ticks(6),
        line=_line(Mark(across.at(due), up.at(value), "") for due, value in values.items()),
        marks=[Mark(across.at(plan["due_date"]), up.at(own), text)],
    )


def steps(axis: Axis, times: Sequence[float], heights: Sequence[float]) -> str:
    """The outline of an area that has each of the heights, in per cent, from its time on."""
    moves = (f"H{axis.at(t):g}V{100 - h:.1f}" for t, h in zip(times, heights, strict=True))
    return f"M0 100{''.join(moves)}V100Z"


def _line(points: Iterable[Mark]) -> str:
    return "M" + "L".join(f"{point.x:g} {100 - point.y:.2f}" for point in points)
