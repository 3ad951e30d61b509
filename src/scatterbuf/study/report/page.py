"""A study's report."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from scatterbuf.study.analysis.published import compare, read_published
from scatterbuf.study.report.claim_tables import PROTOCOLS, findings, tally_text
from scatterbuf.study.report.paper_tables import error_table, flow_table, main_flow, paper_tables
from scatterbuf.study.report.study_tables import gap_tables
from scatterbuf.study.report.worked_instance import WorkedInstance, worked_instance
from scatterbuf.study.storage.frames import read_frame
from scatterbuf.study.storage.parquet import read_rows, read_table
from scatterbuf.support.atomic import Location
from scatterbuf.support.pages import write_page
from scatterbuf.support.plot_style import inline

Inputs = Mapping[str, Sequence[str]]


def write_report(path: Location, study: str, files: Inputs, focus: tuple[float, float]) -> None:
    """`files` has the named inputs of the rule `report`; a part without files is left out."""
    summary = read_frame(files["summary"])
    protocols = summary["protocol"].unique().tolist()
    published = read_published(files["published"][0]) if files["published"] else None
    claims = read_frame(files["claims"])
    page: dict[str, Any] = {"errors": None, "flows": None, "gaps": {}}
    if published is not None:
        page["errors"] = error_table(compare(main_flow(summary), published))
    if summary["flow"].nunique() > 1:
        flows = read_frame(files["flows"], ["set", "flow", "added_arcs", "flexibility"])
        page["flows"] = flow_table(flows, summary, focus)
    if files["gaps"]:
        page["gaps"] = gap_tables(main_flow(read_frame(files["gaps"])))
    write_page(
        path,
        "study/report/templates/study.html",
        study=study,
        sets=summary.groupby("set", sort=False)["instances"].first().to_dict(),
        focus=focus,
        findings=findings(claims) if len(claims) else [],
        tests=len(claims),
        verdict_protocols=[protocol for protocol in PROTOCOLS if protocol in protocols],
        tally_text=tally_text,
        tables={
            p: paper_tables(summary, p, focus, published if p == "paper" else None)
            for p in protocols
        },
        trends=[
            (Path(f).parent.name, Path(f).stem.replace("_", " "), inline(f))
            for f in files["trends"]
        ],
        time_plots=[inline(file) for file in files["time_plot"]],
        worked=_worked(files, focus),
        **page,
    )


def _worked(files: Inputs, focus: tuple[float, float]) -> WorkedInstance | None:
    instance = read_table(files["first_instances"][0]).slice(0, 1).to_pylist()[0]
    flow = read_table(files["flows"][0]).slice(0, 1).to_pylist()[0]
    wanted = (instance["instance"], flow["flow"], *focus)
    schedules = [
        row
        for file in files["first_schedules"]
        for row in read_rows(file)
        if (row["instance"], row["flow"], row["sigma"], row["due_factor"]) == wanted
    ]
    return worked_instance(instance, flow, schedules)
