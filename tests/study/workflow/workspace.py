"""A folder in which real Snakemake runs a small study."""

import os
import re
import shutil
import signal
import time
from contextlib import contextmanager, suppress

import pandas as pd
import yaml

from scatterbuf.study.config.loading import merge
from tests.projects import ROOT
from tests.samples import RCP, SM
from tests.study.workflow.launcher import launch

STUDY = {
    "sets": {"made": {"generate": {"instances": 4, "activities": 8}}, "read": {"path": "my files"}},
    "sigmas": [0.3],
    "due_factors": [1.2],
    "methods": ["uas", "stretch"],
    "presets": {
        "stretch": {"method": "methods/stretch.py:stretch"},
        "halfway": {"command": ["perl", "methods/halfway.pl"]},
    },
    "protocols": ["railway"],
    "runs": 50,
    "seed": 1,
    "end_weight": 2,
}
SUMMARY, REPORT = "results/mine/summary.parquet", "results/mine/report.html"


class Workspace:
    """It has its own copy of the source, which a test may edit."""

    def __init__(self, folder, **changes):
        self.folder = folder
        for name in ("src", "workflow", "config", "profiles"):
            shutil.copytree(ROOT / name, folder / name)
        shutil.copy2(ROOT / "Snakefile", folder)
        shutil.copytree(ROOT / "examples" / "methods", folder / "methods")
        (folder / "my files").mkdir()
        (folder / "my files" / "a {1}.sm").write_text(SM)
        (folder / "my files" / "b.RCP").write_text(RCP)
        self.configure(**changes)

    def configure(self, **changes):
        config = {"studies": {"mine": merge(STUDY, changes)}}
        (self.folder / "mine.yaml").write_text(yaml.safe_dump(config))

    def copy(self, folder, *without):
        """As an archive would: every file gets a new time, in no useful order."""
        ignore = shutil.ignore_patterns(".snakemake", *without)
        shutil.copytree(self.folder, folder, ignore=ignore, copy_function=_copy_afresh)
        twin = object.__new__(Workspace)
        twin.folder = folder
        return twin

    @contextmanager
    def started(self, *words, cores=1, **environment):
        """What is left of the run afterwards is killed."""
        output = self.folder / f"output {time.monotonic_ns()}.txt"
        words = [*(words or [SUMMARY]), f"--cores={cores}", "--configfile", "mine.yaml"]
        run = Run(launch(self.folder, words, output, environment), output)
        try:
            yield run
        finally:
            run.signal_all(signal.SIGKILL)
            run.process.join()

    def run(self, *words, succeeds=True, **options):
        with self.started(*words, **options) as run:
            run.process.join()
        output = run.output.read_text()
        assert (run.process.exitcode == 0) == succeeds, output
        assert "Traceback" not in output, output
        return output

    def scheduled(self, target=REPORT):
        """The jobs that Snakemake would run, each named by its log."""
        return jobs_in(self.run(target, "--dry-run"))

    def read(self, path=SUMMARY):
        return pd.read_parquet(self.folder / path)


class Run:
    def __init__(self, process, output):
        self.process, self.output = process, output

    def reaches(self, text, times=1):
        """Wait until the run has printed this, or has ended without."""
        while self.process.is_alive() and self.output.read_text().count(text) < times:
            time.sleep(0.02)
        return self.output.read_text().count(text) >= times

    def signal_all(self, number):
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, number)


def _copy_afresh(source, target):
    """Source files keep their times, and with them their bytecode."""
    (shutil.copy2 if "/src/" in str(source) else shutil.copy)(source, target)


def jobs_in(output):
    return set(re.findall(r"^\s+log: logs/mine/(\S+?)(?:/0000)?\.log$", output, re.MULTILINE))


@contextmanager
def edited(path, change):
    """The edit keeps the file's time, as copying an older file over it might."""
    before, times = path.read_bytes(), path.stat()
    path.write_text(change(before.decode()))
    os.utime(path, ns=(times.st_atime_ns, times.st_mtime_ns))
    try:
        yield
    finally:
        path.write_bytes(before)
