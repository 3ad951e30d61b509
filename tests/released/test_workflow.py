"""The targets, config keys, recipe and stored files of release 1e54a1f."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from tests.projects import ROOT
from tests.samples import SM

HERE = Path(__file__).parent
STORED = HERE / "study_1e54a1f"
TARGETS = ["paper", "smoke", "psplib", "frontier", "sensitivity", "calibration"]
SETTING = "set instance flow method sigma due_factor"
COLUMNS = {
    "instances/kept": "set instance durations weights demands capacities links labels estimates "
    "sigmas steps_per_unit",
    "results/kept/baselines": "set instance starts makespan",
    "results/kept/flows": "set instance flow transfers added_arcs flexibility",
    "results/kept/schedules": f"{SETTING} due_date starts transfers sample_cost bound",
    "results/kept/timings": f"{SETTING} seconds",
    "results/kept/simulations": f"{SETTING} protocol sp sc tpcp apl activities",
    "results/kept/summary.parquet": "set flow method sigma due_factor protocol sp sc tpcp apl "
    "sp_se sc_se tpcp_se apl_se instances activities",
}
STRETCH = """\
from scatterbuf.model.paths import earliest_starts
from scatterbuf.model.problem import Problem, Schedule


def stretch(problem: Problem, *, share: float = 1.0) -> Schedule:
    makespan = int(problem.baseline[-1])
    room = int(share * (problem.due_date - makespan))
    wished = problem.baseline + problem.baseline * room // max(makespan, 1)
    return Schedule(earliest_starts(problem.network, wished))
"""


def run(folder, *words, source=ROOT):
    done = subprocess.run(
        [sys.executable, "-m", *map(str, words)],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(source / "src")},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables" / "a.sm").write_text(SM)
    return tmp_path


def test_every_target_file_and_config_key(folder):
    tables = [
        f"{place}/{name}.{form}"
        for place in ("tables/paper", "tables/railway", "published")
        for name in ("table1", "table2", "all")
        for form in ("md", "csv", "tex")
    ]
    plots = [
        f"plots/{protocol}/{axis}.{form}"
        for protocol in ("paper", "railway")
        for axis in ("due_date", "sigma", "size")
        for form in ("png", "pdf")
    ]
    files = ["report.html", "summary.parquet", "provenance.json", "claims.parquet", "claims.md"]
    files += ["published/errors.md", "published/comparison.parquet", *tables, *plots]
    files += ["frontier/gaps.parquet", "frontier/gaps.md", "frontier/time.png"]
    paths = [f"results/mine/{name}" for name in files]
    paths += [f"results/sensitivity/{name}.parquet" for name in ("summary", "effects")]
    paths += [f"results/calibration/{name}.parquet" for name in ("summary", "fit")]
    paths += [f"results/{target}/report.html" for target in TARGETS]
    output = run(
        folder,
        *("snakemake", *TARGETS, *paths, "--snakefile", ROOT / "Snakefile", "--dry-run"),
        *("--cores", 1, "--configfile", HERE / "every_key.yaml", "--config", "folder=tables"),
    )
    assert "results/mine/misjudged/made/" in output
    assert "results/mine/schedules/made/chaining/uas/" in output


def test_every_flag_of_reproduce(folder):
    words = "psplib --cores 1 --directory out --folder tables --dry-run"
    assert "results/psplib/report.html" in run(folder, "scatterbuf", "reproduce", *words.split())
    words = "smoke -c 1 -d out --slurm --dry-run"
    assert "results/smoke/report.html" in run(folder, "scatterbuf", "reproduce", *words.split())


def test_a_stored_study_is_carried_on_with_a_method_added_by_the_recipe(tmp_path):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    for name in ("src", "workflow", "config", "profiles"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy2(ROOT / "Snakefile", tmp_path)
    (tmp_path / "src/scatterbuf/buffers/stretch.py").write_text(STRETCH)
    registry = tmp_path / "src/scatterbuf/registry.py"
    line = '    "stretch": "scatterbuf.buffers.stretch:stretch",\n'
    registry.write_text(registry.read_text().replace("METHODS = {\n", "METHODS = {\n" + line))
    config = tmp_path / "kept.yaml"
    added = "[stc, uas, stretch]\n    options: {stretch: {share: 0.5}}"
    config.write_text(config.read_text().replace("[stc, uas]", added))

    words = ("snakemake", "results/kept/summary.parquet", "--configfile", config, "--cores", 2)
    run(tmp_path, *words, source=tmp_path)

    for path, columns in COLUMNS.items():
        assert set(pd.read_parquet(tmp_path / path)) >= set(columns.split())
    then, now = (
        pd.read_parquet(root / "results/kept/summary.parquet").set_index(["method", "protocol"])
        for root in (STORED, tmp_path)
    )
    assert len(now) == 6
    for metric in ("sp", "sc", "tpcp", "apl"):
        assert now[metric][then.index].tolist() == pytest.approx(then[metric].tolist())
    record = json.loads((tmp_path / "results/kept/provenance.json").read_text())
    assert set(record) >= {"config", "seed", "packages", "source_revision", "source_fingerprint"}
