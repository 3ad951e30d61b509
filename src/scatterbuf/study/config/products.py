"""The files that are made from a study's summary."""

from collections.abc import Callable
from typing import Any

from scatterbuf.study.config.study import Study

TABLES = ("table1", "table2", "all")
FIT_TABLES = ("errors", "ranking", "levels", "cells")
AXES = ("due_date", "sigma", "size")
# Per protocol under which activities wait, the methods that others are measured against.
REFERENCES = {"railway": ("optimal", "joint"), "dispatch": ("joint_dispatch", "joint")}


def is_compared(study: Study, protocol: str = "paper") -> bool:
    """Whether the study's results under this protocol are shown beside the published values."""
    return study["published"] and protocol == "paper" and protocol in study["protocols"]


def if_compared(path: str) -> Callable[[Study, Any], list[str]]:
    """The published values as the input of a job, if its study and protocol are shown with them."""
    return lambda study, wildcards: [path] * is_compared(study, wildcards.get("protocol", "paper"))


def report_inputs(study: Study, _: object) -> dict[str, list[str]]:
    results, protocols = f"results/{study.name}", study["protocols"]
    references = {name for protocol in protocols for name in REFERENCES.get(protocol, ())}
    frontier = not references.isdisjoint(study["methods"])
    return {
        "summary": [f"{results}/summary.parquet"],
        "provenance": [f"{results}/provenance.json"],
        "paired": [f"{results}/paired.parquet"],
        "comparison": [f"{results}/published/comparison.parquet"] * is_compared(study),
        "fit_plot": [f"{results}/published/fit.png"] * is_compared(study),
        "claims": [f"{results}/claims.parquet"] * study["claims"],
        "gaps": [f"{results}/frontier/gaps.parquet"] * frontier,
        "time_plot": [f"{results}/frontier/time.png"] * frontier,
        "trends": [f"{results}/plots/{name}/{axis}.png" for name in protocols for axis in AXES],
        "flows": study.paths("flows"),
        "first_instances": study.first_shard("instances"),
        "first_schedules": study.first_shard("schedules"),
        # Not read, but the report is the target that stands for all of a study's results.
        "tables": [f"{results}/tables/{name}/all.md" for name in protocols],
    }


def caveat(study: Study, _: object) -> str:
    """What every table, plot and page of the study says about how it was fitted."""
    return study.config.get("caveat", "")
