"""Real Snakemake: results, and what happens when things go wrong."""

import json
import os
import re
import signal
import subprocess
import sys

import pandas as pd
import pytest

from tests.projects import ROOT
from tests.samples import SM
from tests.study.workflow.workspace import REPORT, SUMMARY, Workspace

CONTRACT = {
    "instances/smoke": "durations weights demands capacities links",
    "results/smoke/baselines": "starts makespan",
    "results/smoke/flows": "flow transfers",
    "results/smoke/schedules": "flow method sigma due_factor due_date starts transfers",
    "results/smoke/simulations": "flow method sigma due_factor protocol sp sc tpcp apl",
}


def test_the_smoke_study(tmp_path):
    command = [
        sys.executable,
        "-m",
        "scatterbuf",
        "reproduce",
        "smoke",
        "--cores",
        "2",
        "--directory",
        tmp_path / "a b",
    ]
    subprocess.run(command, check=True)
    folder = tmp_path / "a b"
    for stage, columns in CONTRACT.items():
        assert {"set", "instance", *columns.split()} <= set(pd.read_parquet(folder / stage))

    keys = ["set", "flow", "method", "sigma", "due_factor", "protocol"]
    runs = pd.read_parquet(folder / "results/smoke/simulations")
    summary = pd.read_parquet(folder / "results/smoke/summary.parquet").set_index(keys).sort_index()
    assert len(summary) == 3 * 2 * 2 * 2
    assert summary["sc"].tolist() == pytest.approx(runs.groupby(keys)["sc"].mean().tolist())
    assert summary["sp_se"].tolist() == pytest.approx(runs.groupby(keys)["sp"].sem().tolist())
    common = runs.query("protocol == 'paper'").groupby(["instance", "sigma"])["apl"]
    assert set(common.nunique()) == {1}, "all methods and due dates meet the same draws"

    results = folder / "results" / "smoke"
    record = json.loads((results / "provenance.json").read_text())
    assert (record["seed"], record["config"]["runs"], record["packages"]["pandas"]) == (
        1,
        100,
        pd.__version__,
    )
    assert (results / "plots/railway/size.pdf").read_bytes().startswith(b"%PDF")
    assert "Protocol: railway" in (results / "tables/railway/table2.tex").read_text()
    addresses = re.findall(r'(?:src|href)="(.{5})', (results / "report.html").read_text())
    assert {address for address in addresses if address[0] != "#"} == {"data:"}


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("reference"))
    workspace.run(cores=1)
    return workspace


def test_neither_cores_nor_shards_change_the_summary(tmp_path, reference):
    workspace = Workspace(tmp_path, shard_size=3)
    workspace.run(cores=16)
    pd.testing.assert_frame_equal(workspace.read(), reference.read(), check_exact=True)


def test_a_killed_run_finishes_on_the_next_call(tmp_path, reference):
    workspace = Workspace(tmp_path)
    for moment in (
        "localrule instances",
        "Rule: baselines",
        "localrule schedules",
        "Rule: simulations",
        "localrule summary",
    ):
        with workspace.start() as process:
            assert any(moment in line for line in process.stdout), moment
            os.killpg(process.pid, signal.SIGKILL)
    assert not (tmp_path / SUMMARY).exists()
    workspace.run()
    pd.testing.assert_frame_equal(workspace.read(), reference.read(), check_exact=True)


def test_a_live_run_keeps_its_lock(tmp_path):
    workspace = Workspace(tmp_path)
    with workspace.start() as first:
        assert any("localrule" in line for line in first.stdout)
        os.killpg(first.pid, signal.SIGSTOP)
        try:
            assert "cannot be locked" in workspace.run(succeeds=False)
        finally:
            os.killpg(first.pid, signal.SIGKILL)


def test_a_corrupt_file_is_named_and_the_advice_works(reference):
    expected, path = reference.read(), "results/mine/schedules/made/mprra/uas/0000.parquet"
    (reference.folder / path).write_bytes(b"PAR1")
    assert re.search(
        f"error: {path}: the file is corrupt .* delete it", reference.run(succeeds=False)
    )
    (reference.folder / path).unlink()
    reference.run()
    pd.testing.assert_frame_equal(reference.read(), expected, check_exact=True)


@pytest.mark.parametrize(
    ("changes", "target", "message"),
    [
        ({"due_factors": [0.9]}, SUMMARY, "error: studies.mine.due_factors: 0.9 is less than"),
        ({"sets": {"read": {"path": "workflow"}}}, SUMMARY, "error: workflow: the folder is empty"),
        ({}, "psplib", "error: the study psplib has no sets; give it a folder"),
        ({}, "results/typo/summary.parquet", "error: there is no study typo"),
        ({"sets": {"made": None}}, SUMMARY, "error: my files/cut.sm: the file is truncated"),
    ],
)
def test_bad_input_gets_a_message_and_leaves_no_output(tmp_path, changes, target, message):
    workspace = Workspace(tmp_path, **changes)
    (tmp_path / "my files" / "cut.sm").write_text(SM[:-80])
    assert message in workspace.run(target, succeeds=False)
    assert not [*tmp_path.rglob("*.parquet"), *tmp_path.rglob("*.partial")]


def test_snakemake_finds_nothing_to_lint_but_the_lack_of_conda_environments(tmp_path):
    command = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile", "--lint"]
    lints = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    titles = set(re.findall(r"^ +\* (.*):$", lints.stdout + lints.stderr, re.MULTILINE))
    assert titles == {"Specify a conda environment or container for each rule."}


def test_task_tables_and_the_searching_methods_run_to_a_report_with_claims_and_gaps(tmp_path):
    sets = {
        "made": None,
        "read": {"path": str(ROOT / "examples"), "read": {"capacities": {"Builder": 3}}},
    }
    options = {"joint": {"evaluations": 2000, "runs": 200}, "search": {"schedules": 500}}
    workspace = Workspace(
        tmp_path,
        sets=sets,
        baseline="search",
        methods=["uas", "joint"],
        options=options,
        claims=True,
        sigmas=[0.3, 0.6],
    )
    workspace.run(REPORT)
    assert workspace.read("instances/mine")["capacities"].item().tolist() == [2, 3, 1, 1]
    chosen = workspace.read("results/mine/schedules").groupby("method")["transfers"].count()
    assert chosen.to_dict() == {"joint": 2, "uas": 0}
    assert (
        workspace.read("results/mine/frontier/gaps.parquet").query("method == 'uas'")[
            "gap_to_joint"
        ]
        > 0
    ).all()
    assert set(workspace.read("results/mine/claims.parquet")["verdict"]) == {"undecided"}
