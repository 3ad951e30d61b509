"""`joint` for `dispatch` against STC, on instances that it was not tuned on."""

from pathlib import Path

import numpy as np

from benchmarks.common import files, load, on_two_cores, timed, unseen_cost
from scatterbuf.buffers.joint import joint
from scatterbuf.buffers.stc import stc
from scatterbuf.support.display.labels import percent
from scatterbuf.support.display.text_table import Table


def score(path: Path) -> tuple[float, float, float]:
    problem = load(path)
    ours, spent = timed(joint, problem, protocol="dispatch")
    theirs = unseen_cost(problem, stc(problem), "dispatch")
    return theirs, unseen_cost(problem, ours, "dispatch"), spent


def run(psplib: Path) -> dict[str, Table]:
    paths = files(psplib / "j30", "*_4")
    score(paths[0])  # the workers inherit the loaded kernels
    theirs, ours, spent = np.array(on_two_cores(score, paths)).T
    row = [str(len(paths)), f"{theirs.mean():.1f}", percent(1 - ours.mean() / theirs.mean())]
    row += [f"{spent.mean():.1f}", f"{spent.max():.1f}"]
    header = ["Instances", "SC of STC", "Lead of joint", "Mean (s)", "Slowest (s)"]
    title = "Under dispatch, on j30 instances that joint was not tuned on."
    return {"dispatch": Table(title, header, [row], 0)}
