"""What a planner knows about risk, beyond a task's three points."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

Shape = Literal["pert", "triangular", "uniform", "normal", "lognormal"]


@dataclass(frozen=True)
class Spread:
    """How to read a task's estimates, or what it has in their place."""

    shape: Shape | None = None
    """None leaves it to the user's option."""
    percentiles: tuple[int, int] | None = None
    """(10, 90) if the outer estimates are P10 and P90, and not hard limits."""
    deviation: Fraction | None = None
    """A standard deviation in the table's unit."""
    groups: tuple[str, ...] = ()
    """The correlation groups that the task is in."""


@dataclass(frozen=True)
class RiskEvent:
    """It happens or not, once a run, and then lengthens each task that it hits."""

    name: str
    probability: float
    impact: tuple[Fraction, Fraction, Fraction]
    """Least, most likely and greatest; all equal for a fixed impact. Negative for a gain."""
    tasks: tuple[int, ...]
    """Positions in the table."""
    relative: bool = False
    """The impact is a share of each task's duration, and not a time in the table's unit."""
