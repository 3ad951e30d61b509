"""Rewrite the figures in README.md and docs/ from results/: `make docs`.

A figure stands between `<!-- name -->` and `<!-- end -->`. The name is a file under results/, or
a function below. What has no results yet is left as it is.
"""

import re
import shutil
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from scatterbuf.study.analysis.published import cells_ahead
from scatterbuf.study.report.claim_tables import findings, tally_text
from scatterbuf.support.labels import error, figure, method_name, percent
from scatterbuf.support.text_table import Table

ROOT = Path(__file__).parents[1]
RESULTS = ROOT / "results"
PICTURES = {
    "paper/plots/paper/due_date.png": "trends.png",
    "sensitivity/effects.png": "sensitivity.png",
    "frontier/frontier/time.png": "frontier.png",
}


def read(name: str) -> pd.DataFrame:
    return pd.read_parquet(RESULTS / f"{name}.parquet")


def first_result() -> str:
    methods, cell = (
        ["rfdff", "stc", "uas", "none", "latest"],
        "set == 'J30' and sigma == 0.3 and due_factor == 1.1",
    )
    ours = (
        read("paper/summary")
        .query(f"{cell} and flow == 'mprra'")
        .pivot(index="method", columns="protocol", values="sc")
    )
    theirs = (
        read("paper/published/comparison")
        .query(f"{cell} and metric == 'sc'")
        .set_index("method")["published"]
    )
    columns = {
        "Published": theirs,
        "Ours, protocol paper": ours["paper"],
        "Ours, protocol railway": ours["railway"],
    }
    rows = [
        [name, *(figure("sc", values.get(method)) for method in methods)]
        for name, values in columns.items()
    ]
    title = "Stability cost (lower is better) for 30 activities, sigma 0.3 and a due date 10 % out:"
    return Table(title, ["", *map(method_name, methods)], rows).markdown()


def main_claims() -> str:
    families = [
        "sc_falls_with_due_date",
        "sc_rises_with_sigma",
        "uas_vs_rfdff_sc",
        "uas_vs_stc_sc",
        "uas_vs_latest_sc",
        "mprra_vs_chaining_arcs",
    ]
    claims = read("paper/claims").set_index("family").loc[families].reset_index()
    rows = [
        [found.statement, *map(tally_text, found.tallies.values())] for found in findings(claims)
    ]
    return Table(
        "Verdicts, counted over each claim's cells:",
        ["Claim", "Protocol paper", "Protocol railway"],
        rows,
        3,
    ).markdown()


def ranking() -> str:
    cost = read("paper/published/comparison").query("metric == 'sc'")
    theirs, ours = (cells_ahead(cost, column, "uas", "stc") for column in ("published", "value"))
    return f"UAS has a lower SC than STC in {theirs} published cells, and in {ours} of ours.\n"


def signed_errors() -> str:
    cells = (
        read("paper/published/comparison")
        .groupby(["set", "sigma", "due_factor", "metric"])["error"]
        .mean()
        .unstack()
    )
    metrics = ["sp", "sc", "tpcp", "apl"]
    rows = [
        [*map(str, cell), *(error(metric, row[metric]) for metric in metrics)]
        for cell, row in cells.iterrows()
    ]
    header = ["Set", "Sigma", "Due", *map(str.upper, metrics)]
    return Table(
        "Ours minus published, averaged over the three methods.", header, rows, 3
    ).markdown()


def flows() -> str:
    shape = (
        pd.read_parquet(RESULTS / "paper" / "flows")
        .groupby("flow")[["added_arcs", "flexibility"]]
        .mean()
    )
    cost = read("paper/summary").query("method == 'uas'").groupby(["flow", "protocol"])["sc"].mean()
    rows = [
        [method_name(flow), f"{arcs:.2f}", f"{room:.3f}", *(figure("sc", sc) for sc in cost[flow])]
        for flow, (arcs, room) in shape.iterrows()
    ]
    header = ["Flow", "Added arcs", "Flexibility", "SC of UAS, paper", "SC of UAS, railway"]
    return Table("Means over all instances and settings.", header, rows).markdown()


def frontier() -> str:
    cost = (
        read("frontier/summary")
        .groupby(["set", "method"], sort=False)["sc"]
        .mean()
        .unstack(sort=False)
    )
    rows = [
        [
            name,
            figure("sc", row["joint"]),
            *(percent(sc / row["joint"] - 1, "+") for sc in row.drop("joint")),
        ]
        for name, row in cost.iterrows()
    ]
    header = ["Set", "SC of joint", *map(method_name, cost.columns.drop("joint"))]
    return Table(
        "Mean SC over all sigmas and due dates, above that of joint. Protocol: railway.",
        header,
        rows,
    ).markdown()


def better() -> str:
    lines = (RESULTS / "benchmarks" / "joint.md").read_text().splitlines()
    j30, j120 = ([cell.strip(" -") for cell in line.split("|")] for line in (lines[4], lines[-1]))
    return (
        f"On PSPLIB's j30, `optimal` has a stability cost {j30[6]} below STC's,\n"
        f"and `joint` {j30[7]} below, in {j30[9]} s an instance. "
        f"On j120, `joint` is {j120[7]} below, in {j120[9]} s.\n"
    )


FIGURES: dict[str, Callable[[], str]] = {
    function.__name__: function
    for function in (first_result, main_claims, ranking, signed_errors, flows, frontier, better)
}


def refreshed(block: re.Match[str]) -> str:
    name = block[1]
    try:
        text = FIGURES[name]() if name in FIGURES else (RESULTS / name).read_text()
    except FileNotFoundError:
        print(f"no results for {name}: left as it is")
        return block[0]
    return f"<!-- {name} -->\n{text}<!-- end -->"


if __name__ == "__main__":
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]:
        text = page.read_text(encoding="utf-8")
        page.write_text(
            re.sub(r"<!-- (\S+) -->\n.*?<!-- end -->", refreshed, text, flags=re.DOTALL),
            encoding="utf-8",
        )
    for source, name in PICTURES.items():
        if (RESULTS / source).exists():
            shutil.copyfile(RESULTS / source, ROOT / "docs" / "figures" / name)
