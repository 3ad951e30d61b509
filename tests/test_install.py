"""The installed package carries the workflow. Needs a package index: `make test-install`."""

import json
import shutil
import subprocess
import sys
import venv

import pandas as pd
import pytest

from tests.projects import ROOT

pytestmark = pytest.mark.install


def files_in(folder):
    return {path for path in folder.rglob("*") if "__pycache__" not in path.parts}


@pytest.mark.parametrize(("source", "name"), [("wheel", "with {braces}"), ("git", "plain")])
def test_the_smoke_study_runs_from_an_empty_folder(tmp_path, source, name):
    requirement = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run(
            [sys.executable, "-m", "build", "--outdir", tmp_path / "dist", ROOT], check=True
        )
        (requirement,) = (tmp_path / "dist").glob("*.whl")
    home, empty = tmp_path / name / "venv", tmp_path / name / "empty"
    venv.create(home, with_pip=True)
    subprocess.run(
        [
            home / "bin/python",
            "-m",
            "pip",
            "install",
            "-q",
            "-c",
            ROOT / "constraints.txt",
            requirement,
        ],
        check=True,
    )
    installed = files_in(home)
    empty.mkdir()

    scatterbuf = home / "bin" / "scatterbuf"
    subprocess.run(
        [scatterbuf, "reproduce", "smoke", "--cores", "2", "--directory", "out", "--quiet"],
        cwd=empty,
        check=True,
    )
    results = empty / "out" / "results" / "smoke"
    assert len(pd.read_parquet(results / "summary.parquet")) == 24
    commit = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=ROOT, text=True).strip()
    assert json.loads((results / "provenance.json").read_text())["source_revision"].startswith(
        commit
    )
    shutil.copytree(ROOT / "examples" / "methods", own := empty / "own methods")
    subprocess.run(
        [scatterbuf, "reproduce", "mine", "--configfile=study.yaml"], cwd=own, check=True
    )
    page = (own / "results" / "mine" / "report.html").read_text()
    assert "stretch" in page and "halfway" in page
    for words in (["pack", "mine"], ["verify", "mine.zip"]):
        subprocess.run([scatterbuf, *words], cwd=own, check=True)
    subprocess.run(
        [scatterbuf, "plan", ROOT / "examples" / "cafe.csv", "--report", "cafe.html"],
        cwd=empty,
        check=True,
    )
    assert "Opening day" in (empty / "cafe.html").read_text()
    assert files_in(home) == installed, "the install could be read-only"
