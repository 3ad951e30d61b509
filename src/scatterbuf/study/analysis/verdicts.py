"""From differences over instances to a verdict."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from scipy.special import stdtrit

from scatterbuf.model.arrays import Floats

FAMILY_ERROR = 0.05

Expectation = Literal["positive", "negative", "zero"]
Outcome = Literal["holds", "fails", "undecided"]


class Verdict(NamedTuple):
    verdict: Outcome
    effect: float
    low: float
    high: float


def judge(samples: Sequence[Floats], expect: Expectation, margin: float, tests: int) -> Verdict:
    """Judge the sum of the means of independent samples, one per instance set.

    The interval is Welch's, widened by Bonferroni's rule so that all `tests` intervals cover
    their effects at once with 95 % probability. A claim holds if the whole interval agrees with
    it, and fails if none of it does. To be "zero" is to lie within `margin` of 0.
    """
    effect = math.fsum(sample.mean() for sample in samples)
    half = _half_width(samples, FAMILY_ERROR / tests)
    low, high = effect - half, effect + half
    return Verdict(outcome(low, high, expect, margin), effect, low, high)


def outcome(low: float, high: float, expect: Expectation, margin: float) -> Outcome:
    if expect == "zero":
        holds, fails = -margin <= low and high <= margin, low > margin or high < -margin
    else:
        holds, fails = (low > 0, high < 0) if expect == "positive" else (high < 0, low > 0)
    return "holds" if holds else "fails" if fails else "undecided"


def _half_width(samples: Sequence[Floats], error: float) -> float:
    if min(map(len, samples)) < 2:
        return math.inf
    parts = [(sample.var(ddof=1) / len(sample), len(sample) - 1) for sample in samples]
    variance = sum(part for part, _ in parts)
    if variance == 0:
        return 0.0
    freedom = 1 / sum((part / variance) ** 2 / degrees for part, degrees in parts)
    return float(stdtrit(freedom, 1 - error / 2)) * math.sqrt(variance)
