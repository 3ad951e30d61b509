"""The SLURM profile on a real cluster: `make test-slurm`."""

import os
import shutil
import subprocess

import pandas as pd
import pytest

from tests.study.workflow.slurm_cluster import CONFIG, one_node_cluster
from tests.study.workflow.workspace import REPORT, Workspace, jobs_in

pytestmark = pytest.mark.slurm


def test_slurm_gives_the_same_summary_as_a_local_run(tmp_path_factory):
    if os.geteuid() != 0 or not shutil.which("slurmctld"):
        pytest.skip("needs root, slurmctld, slurmd and slurm-client")
    if CONFIG.exists():
        pytest.skip(f"{CONFIG} exists, and is never overwritten")
    local, cluster = (
        Workspace(tmp_path_factory.mktemp(name), sets={"read": None})
        for name in ("local", "cluster")
    )
    steps = jobs_in(local.run(REPORT))
    options = [
        "--profile=workflow/profiles/slurm",
        "--retries=0",
        "--slurm-no-account",
        "--slurm-status-command=squeue",
    ]
    options += ["--slurm-init-seconds-before-status-checks=2", "--seconds-between-status-checks=2"]
    with one_node_cluster(tmp_path_factory.mktemp("slurm")):
        cluster.run(REPORT, *options)
        states = subprocess.check_output(
            ["squeue", "--noheader", "--states=all", "--format=%T"], text=True
        ).split()
    assert not CONFIG.exists()
    assert set(states) == {"COMPLETED"}
    assert len(states) < len(steps) / 2, "small jobs are grouped"
    pd.testing.assert_frame_equal(cluster.read(), local.read(), check_exact=True)
    assert "Nothing to be done" in cluster.run(REPORT)
