"""Kills, locks, bad input and files of the past, under real Snakemake."""

import shutil
import signal
import time

import psutil
import pytest

from scatterbuf.study.workflow import locks
from tests.projects import ROOT
from tests.samples import SM
from tests.study.workflow.workspace import SUMMARY, Workspace

WAITING = """
import pathlib, time
def wait(problem):
    print("the method waits", flush=True)
    while not pathlib.Path("go").exists():
        time.sleep(0.02)
    return problem.baseline
"""
SCHEDULES = "results/mine/schedules/made/mprra/wait/0000.parquet"


def soon(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_job_of_a_dead_run_neither_blocks_nor_overwrites_and_a_live_run_blocks(tmp_path):
    settings = {"sets": {"read": None}, "methods": ["wait"]}
    settings["presets"] = {"wait": {"method": "waiting:wait"}}
    workspace = Workspace(tmp_path, **settings)
    # As on a cluster, the job does not learn that its run has died.
    deaf = "import signal; signal.signal(signal.SIGTERM, signal.SIG_IGN)"
    (tmp_path / "waiting.py").write_text(deaf + WAITING)
    with workspace.started(SCHEDULES) as first:
        assert first.reaches("the method waits")
        assert "cannot be locked" in workspace.run(SCHEDULES, succeeds=False)
        (orphan,) = psutil.Process(first.process.pid).children()
        orphan.suspend()
        first.process.kill()
        first.process.join()
        (tmp_path / "go").touch()
        workspace.configure(**settings, due_factors=[2])
        workspace.run(SCHEDULES)
        orphan.resume()
        assert soon(lambda: "changed while the workflow ran" in first.output.read_text())
    assert set(workspace.read(SCHEDULES)["due_factor"]) == {2}


@pytest.mark.parametrize("ending", ["Ctrl-C", "kill"])
def test_no_job_outlives_its_run(tmp_path, ending):
    command = {"command": ["sh", "-c", "echo the method waits; exec sleep 600"]}
    workspace = Workspace(tmp_path, methods=["wait"], presets={"wait": command})
    with workspace.started(SCHEDULES) as run:
        assert run.reaches("the method waits")
        children = psutil.Process(run.process.pid).children(recursive=True)
        run.signal_all(signal.SIGINT) if ending == "Ctrl-C" else run.process.kill()
        run.process.join()
        assert soon(lambda: all(map(has_ended, children)))
    assert "Traceback" not in run.output.read_text()
    assert not [*tmp_path.rglob("*.partial"), *tmp_path.glob(SCHEDULES)]


def test_only_the_locks_of_our_own_dead_runs_on_this_host_are_cleared(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    locks.LOCKS.mkdir(parents=True)
    with locks.live_run() as live:
        dead, remote = live.with_name("dead"), locks.RUNS / "another host" / "run"
        signatures = {"live": live, "dead": dead, "remote": remote, "foreign": "their/input.txt"}
        for folder in (dead, remote):
            folder.mkdir(parents=True)
        for name, signature in signatures.items():
            (locks.LOCKS / f"{name}.lock").write_text(f"{signature}\nresults/a\n")
        locks.clear_dead_runs()
        assert {path.stem for path in locks.LOCKS.iterdir()} == {"live", "remote", "foreign"}
    assert {path.stem for path in locks.LOCKS.iterdir()} == {"remote", "foreign"}


def test_files_of_format_1_are_kept_when_they_are_rebuilt(tmp_path):
    workspace, stored = Workspace(tmp_path), ROOT / "tests" / "released" / "study_1e54a1f"
    shutil.copytree(stored, tmp_path, dirs_exist_ok=True)
    shutil.copy(stored / "kept.yaml", tmp_path / "mine.yaml")
    workspace.run("results/kept/baselines/made/0000.parquet", "--forceall")
    for name, retired in {
        "instances/kept/made/0000.parquet": "instances/made/0000.parquet",
        "results/kept/baselines/made/0000.parquet": "baselines/made/0000.parquet",
    }.items():
        before = (stored / name).read_bytes()
        assert (tmp_path / "results/kept/retired" / retired).read_bytes() == before
        assert (tmp_path / name).read_bytes() != before


@pytest.mark.parametrize(
    ("changes", "target", "message"),
    [
        ({"runs": 10**9}, "mine", "error: studies.mine.runs: 1000000000 is greater than"),
        ({}, "psplib", "error: the study psplib has no sets; give it a folder"),
        ({}, "mien", "there is no study mien (one of your own needs --configfile); did you mean"),
        ({"presets": {"stretch": {"method": "no.py:f"}}}, SUMMARY, "there is no file no.py"),
        ({"sets": {"made": None}}, SUMMARY, "error: my files/cut.sm: the file is truncated"),
    ],
)
def test_bad_input_gets_a_message_and_leaves_no_output(tmp_path, changes, target, message):
    workspace = Workspace(tmp_path, **changes)
    (tmp_path / "my files" / "cut.sm").write_text(SM[:-80])
    assert message in workspace.run(target, succeeds=False)
    assert not [*tmp_path.rglob("*.parquet"), *tmp_path.rglob("*.partial")]


def test_a_method_that_takes_its_process_down_is_named_with_the_instance(tmp_path):
    workspace = Workspace(tmp_path, methods=["wait"], presets={"wait": {"method": "gone.py:f"}})
    (tmp_path / "gone.py").write_text("import os\nf = lambda _: os.kill(os.getpid(), 9)")
    message = "the method wait on instance made_1 of set made (sigma 0.3, due factor 1.2) crashed"
    assert f"error: {message}: Killed" in workspace.run(SCHEDULES, succeeds=False)
