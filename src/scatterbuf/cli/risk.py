"""The options about uncertainty that `forecast` and `plan` share."""

import argparse
from pathlib import Path
from typing import Any

from scatterbuf.planner.risk import options as risk


def add_risk_options(parser: argparse.ArgumentParser) -> None:
    option = parser.add_argument_group("uncertainty").add_argument
    option(
        "--uncertainty",
        choices=risk.UNCERTAINTIES,
        help="fitted to finished projects, with risk that tasks share (the default), "
        "or only each task's own spread",
    )
    option("--risk-model", type=Path, metavar="FILE", help="one that `scatterbuf fit` wrote")
    option(
        "--distribution",
        choices=risk.SHAPES,
        default="pert",
        help="for three-point estimates that name none (default: pert)",
    )
    option(
        "--correlation",
        type=_correlation,
        action="append",
        default=[],
        metavar="[GROUP=]R",
        help=f"within one correlation group, or all (default: {risk.DEFAULT_CORRELATION})",
    )
    option(
        "--sigma",
        type=float,
        help="implies --uncertainty independent: the lognormal spread of tasks that give none "
        f"(default there: {risk.DEFAULT_SIGMA})",
    )


def risk_keywords(options: argparse.Namespace) -> dict[str, Any]:
    return {
        "uncertainty": options.uncertainty,
        "sigma": options.sigma,
        "distribution": options.distribution,
        "correlation": dict(options.correlation),
        "risk_model": options.risk_model,
    }


def _correlation(text: str) -> tuple[str, float]:
    group, _, value = text.rpartition("=")
    try:
        return group.strip() or risk.ALL_GROUPS, float(value)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form 0.6 or Civil=0.6") from None
