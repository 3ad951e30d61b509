"""The files that are made from a study's summary."""

from scatterbuf.study.config.study import Study

TABLES = ("table1", "table2", "all")
AXES = ("due_date", "sigma", "size")


def is_compared(study: Study) -> bool:
    """Whether the study is shown beside the published values."""
    return study["published"] and "paper" in study["protocols"]


def has_frontier(study: Study) -> bool:
    return "railway" in study["protocols"] and bool({"optimal", "joint"} & {*study["methods"]})


def report_inputs(study: Study, _: object = None) -> dict[str, list[str]]:
    results, protocols = f"results/{study.name}", study["protocols"]
    return {
        "summary": [f"{results}/summary.parquet"],
        "claims": [f"{results}/claims.parquet"] * study["claims"],
        "gaps": [f"{results}/frontier/gaps.parquet"] * has_frontier(study),
        "time_plot": [f"{results}/frontier/time.png"] * has_frontier(study),
        "trends": [f"{results}/plots/{name}/{axis}.png" for name in protocols for axis in AXES],
        "flows": study.paths("flows"),
        "first_instances": study.first_shard("instances"),
        "first_schedules": study.first_shard("schedules"),
        # Not read, but the report is the target that stands for all of a study's results.
        "tables": [f"{results}/tables/{name}/all.md" for name in protocols]
        + [f"{results}/published/errors.md"] * is_compared(study),
    }
