"""A change reruns what depends on it, and nothing else."""

import os
import re
from contextlib import contextmanager

import pytest

from tests.projects import ROOT
from tests.study.workflow.workspace import REPORT, Workspace, jobs_in

SETS, METHODS = ["made", "read"], ["stc", "uas"]
PLOTS = {f"plots/railway/{axis}" for axis in ("due_date", "sigma", "size")}
REPORTS = {"summary", "tables/railway", "report", *PLOTS}


def simulating(sets=SETS, methods=METHODS):
    return {f"simulations/{name}/mprra/{method}" for name in sets for method in methods} | REPORTS


def buffering(sets=SETS, methods=METHODS):
    return {f"schedules/{name}/mprra/{method}" for name in sets for method in methods} | simulating(
        sets, methods
    )


def scheduling(sets=SETS):
    return {
        job for name in sets for job in (f"baselines/{name}", f"flows/{name}/mprra")
    } | buffering(sets)


def everything(sets=SETS):
    return {f"instances/{name}" for name in sets} | scheduling(sets)


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("reruns"))
    assert jobs_in(workspace.run(REPORT)) == everything()
    return workspace


@pytest.fixture
def workspace(finished):
    yield finished
    finished.configure()


@contextmanager
def edited(path, change):
    """The edit keeps the file's time, as copying an older file over it might."""
    before, times = path.read_text(), path.stat()
    path.write_text(change(before))
    os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))
    try:
        yield
    finally:
        path.write_text(before)


def test_a_second_call_has_nothing_to_do(workspace):
    assert "Nothing to be done" in workspace.run(REPORT)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"options": {"uas": {"alpha": 0.2}}}, buffering(methods=["uas"])),
        ({"runs": 60}, simulating()),
        ({"methods": [*METHODS, "rfdff"]}, buffering(methods=["rfdff"])),
        ({"sets": {"more": {"generate": {"instances": 1, "activities": 5}}}}, everything(["more"])),
        ({"sigmas": [0.3, 0.6]}, buffering()),
        ({"due_factors": [1.1]}, buffering()),
        ({"methods": ["uas"]}, REPORTS),
    ],
    ids=["alpha", "runs", "new method", "new set", "sigmas", "due factors", "one method less"],
)
def test_a_change_in_the_config(workspace, changes, expected):
    workspace.configure(**changes)
    assert workspace.scheduled() == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("buffers/uas.py", buffering(methods=["uas"])),
        ("buffers/unit_steps.py", buffering()),
        ("model/serial.py", scheduling()),
        ("simulation/railway.py", simulating()),
        ("study/report/trend_plots.py", {*PLOTS, "report"}),
        ("buffers/rfdff.py", set()),
        ("registry.py", set()),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_change_in_the_source(workspace, source, expected):
    with edited(
        workspace.folder / "src" / "scatterbuf" / source, lambda text: text + "\nEDITED = 1\n"
    ):
        assert workspace.scheduled() == expected


def test_a_change_in_an_instance_folder(workspace):
    folder = workspace.folder / "my files"
    with edited(folder / "b.RCP", lambda text: text.replace("8 4 0", "9 4 0")):
        assert workspace.scheduled() == everything(["read"])
    (folder / "c.rcp").write_text("1 0 7 0")
    scheduled = workspace.scheduled()
    (folder / "c.rcp").unlink()
    assert scheduled == everything(["read"])


def test_real_runs_after_an_edited_callee_a_new_heuristic_and_removals(tmp_path):
    workspace = Workspace(tmp_path, sets={"made": None}, methods=["uas"], shard_size=1)
    package = tmp_path / "src" / "scatterbuf"
    workspace.run()
    assert workspace.read()["sc"].item() > 0

    # The steps of docs/extending.md, with its own code.
    source, line = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs" / "extending.md").read_text(), re.DOTALL
    )
    (package / "buffers" / "stretch.py").write_text(
        source + "import pandas  # jobs skip it, but may use it"
    )
    registry = package / "registry.py"
    registry.write_text(registry.read_text().replace("METHODS = {\n", "METHODS = {\n" + line))
    workspace.configure(sets={"made": None}, methods=["uas", "stretch"], shard_size=1)
    assert {job for job in jobs_in(workspace.run()) if "stretch" not in job} == {"summary"}
    assert workspace.read()["method"].tolist() == ["uas", "stretch"]

    # Numba's own cache would keep the old `below`, which is compiled into the tabu search.
    workspace.configure(sets={"made": None}, methods=["stretch"])
    with edited(
        package / "model" / "kernel_random.py",
        lambda text: text.replace(
            "    return int(uniform", "    print('fresh')\n    return int(uniform"
        ),
    ):
        assert "fresh" in workspace.run()
    assert workspace.read()["method"].tolist() == ["stretch"]
    assert (
        len(workspace.read("results/mine/simulations"))
        == len(workspace.read("instances/mine"))
        == 2
    )
    assert (tmp_path / "results/mine/retired/schedules/read/mprra/uas/0001.parquet").exists()
