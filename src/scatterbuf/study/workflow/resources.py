"""Memory and runtime to ask a cluster for. docs/cluster.md has the measurements behind them."""

import math

from scatterbuf.study.config.study import Study

START_MINUTES = 5  # starting Snakemake and Python, and compiling on a node that has no cache yet
MARGIN = 3

# Seconds for an instance of 120 activities; for a buffering method, per sigma and due date.
SECONDS = {"search": 0.5, "optimal": 1.5, "joint": 12.0}
OTHER_SECONDS = 0.05
SECONDS_PER_RUN = 1e-5  # per sigma


def minutes(seconds: float, attempt: int) -> int:
    return (START_MINUTES + math.ceil(MARGIN * seconds / 60)) * 2 ** (attempt - 1)


def megabytes(measured: int, attempt: int) -> int:
    return 2 * measured * 2 ** (attempt - 1)


def seconds_per_instance(study: Study, stage: str, method: str = "") -> float:
    if stage == "schedules":
        base = study["presets"].get(method, {}).get("method", method)
        return SECONDS.get(base, OTHER_SECONDS) * len(study["sigmas"]) * len(study["due_factors"])
    if stage == "simulations":
        return SECONDS_PER_RUN * study["runs"] * (len(study["sigmas"]) + 3)
    return SECONDS.get(study["baseline"], OTHER_SECONDS) if stage == "baselines" else OTHER_SECONDS
