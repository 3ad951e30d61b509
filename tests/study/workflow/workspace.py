"""A folder in which real Snakemake runs a small study."""

import os
import re
import shutil
import subprocess
import sys

import pandas as pd
import yaml

from scatterbuf.study.config.loading import merge
from tests.projects import ROOT
from tests.samples import RCP, SM

STUDY = {
    "sets": {"made": {"generate": {"instances": 4, "activities": 8}}, "read": {"path": "my files"}},
    "sigmas": [0.3],
    "due_factors": [1.2],
    "methods": ["stc", "uas"],
    "protocols": ["railway"],
    "runs": 50,
}
SUMMARY, REPORT = "results/mine/summary.parquet", "results/mine/report.html"


class Workspace:
    """It has its own copy of the source, which a test may edit."""

    def __init__(self, folder, **changes):
        self.folder = folder
        for name in ("src", "workflow", "config", "profiles"):
            shutil.copytree(ROOT / name, folder / name)
        shutil.copy2(ROOT / "Snakefile", folder)
        (folder / "my files").mkdir()
        (folder / "my files" / "a {1}.sm").write_text(SM)
        (folder / "my files" / "b.RCP").write_text(RCP)
        self.configure(**changes)

    def configure(self, **changes):
        config = {"defaults": {"seed": 5}, "studies": {"mine": merge(STUDY, changes)}}
        (self.folder / "mine.yaml").write_text(yaml.safe_dump(config))

    def start(self, target=SUMMARY, *options, cores=2):
        return subprocess.Popen(
            [
                sys.executable,
                "-m",
                "snakemake",
                target,
                "--configfile",
                "mine.yaml",
                f"--cores={cores}",
                *options,
            ],
            cwd=self.folder,
            env=os.environ | {"PYTHONPATH": str(self.folder / "src")},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def run(self, *arguments, succeeds=True, **options):
        process = self.start(*arguments, **options)
        output = process.communicate()[0]
        assert (process.returncode == 0) == succeeds, output
        assert "Traceback" not in output, output
        return output

    def scheduled(self, target=REPORT):
        """The jobs that Snakemake would run, each named by its log."""
        return jobs_in(self.run(target, "--dry-run"))

    def read(self, path=SUMMARY):
        return pd.read_parquet(self.folder / path)


def jobs_in(output):
    return set(re.findall(r"^\s+log: logs/mine/(\S+?)(?:/0000)?\.log$", output, re.MULTILINE))
