"""A study's report."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from scatterbuf.study.analysis.published import KEYS
from scatterbuf.study.report.claim_tables import COLUMNS, findings
from scatterbuf.study.report.fit_to_paper import fit_tables
from scatterbuf.study.report.paper_tables import (
    FLOW_MEASURES,
    flow_table,
    main_flow,
    paired_table,
    paper_tables,
)
from scatterbuf.study.report.study_tables import gap_tables
from scatterbuf.study.report.worked_instance import WorkedInstance, worked_instance
from scatterbuf.study.storage.frames import read_frame
from scatterbuf.study.storage.parquet import Row, read_table
from scatterbuf.support.atomic import Location
from scatterbuf.support.display.pages import write_page
from scatterbuf.support.display.plot_style import inline

Inputs = Mapping[str, Sequence[str]]


def write_report(
    path: Location, study: str, files: Inputs, focus: tuple[float, float], caveat: str
) -> None:
    """`files` has the named inputs of the rule `report`; a part without files is left out."""
    summary, paired = read_frame(files["summary"]), read_frame(files["paired"])
    page: dict[str, Any] = {"fit": {}, "findings": [], "flows": None, "gaps": []}
    published = None
    if len(comparison := read_frame(files["comparison"])):
        published = comparison[[*KEYS, "published"]]
        page |= {"fit": fit_tables(comparison), "fit_plot": inline(files["fit_plot"][0])}
    if len(claims := read_frame(files["claims"])):
        found = findings(claims)
        page |= {"findings": found, "tests": (~claims["by_construction"]).sum()}
        page["columns"] = [name for name in COLUMNS if any(f.tallies[name].counts for f in found)]
    if summary["flow"].nunique() > 1:
        flows = read_frame(files["flows"], ["set", "flow", *FLOW_MEASURES])
        page["flows"] = flow_table(flows, summary, focus)
    if files["gaps"]:
        page["gaps"] = gap_tables(main_flow(read_frame(files["gaps"])))
    write_page(
        path,
        "study/report/templates/study.html",
        study=study,
        caveat=caveat,
        sets=summary.groupby("set", sort=False)["instances"].first().to_dict(),
        focus=focus,
        tables={
            protocol: paper_tables(
                summary, protocol, focus, published if protocol == "paper" else None
            )
            | {"paired": paired_table(paired, protocol)}
            | {"paired_by_setting": paired_table(paired, protocol, by_setting=True)}
            for protocol in summary["protocol"].unique()
        },
        trends=[
            (Path(f).parent.name, Path(f).stem.replace("_", " "), inline(f))
            for f in files["trends"]
        ],
        time_plots=[inline(file) for file in files["time_plot"]],
        worked=_worked(files, focus),
        provenance=json.loads(Path(files["provenance"][0]).read_text(encoding="utf-8")),
        **page,
    )


def _worked(files: Inputs, focus: tuple[float, float]) -> WorkedInstance | None:
    instance = read_table(files["first_instances"][0]).slice(0, 1).to_pylist()[0]
    flow = read_table(files["flows"][0]).slice(0, 1).to_pylist()[0]
    wanted = (instance["instance"], flow["flow"], *focus)
    schedules = [
        row
        for file in files["first_schedules"]
        for row in _first_instance(file)
        if (row["instance"], row["flow"], row["sigma"], row["due_factor"]) == wanted
    ]
    return worked_instance(instance, flow, schedules)


def _first_instance(file: str) -> list[Row]:
    """Its rows come first, and turning all the others into Python's objects would take long."""
    table = read_table(file)
    names = table["instance"].to_pylist()
    return table.slice(0, names.count(names[0])).to_pylist()
