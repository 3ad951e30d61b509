"""`joint` for `dispatch` against STC, on j30."""

from pathlib import Path

import numpy as np

from benchmarks.common import files, lead_cells, load, on_two_cores, timed, unseen_cost
from scatterbuf.buffers.joint import joint
from scatterbuf.buffers.stc import stc
from scatterbuf.support.display.text_table import Table

TUNED_ON = ("_2", "_3")


def score(path: Path) -> tuple[float, float, float]:
    problem = load(path)
    ours, spent = timed(joint, problem, protocol="dispatch")
    theirs = unseen_cost(problem, stc(problem), "dispatch")
    return theirs, unseen_cost(problem, ours, "dispatch"), spent


def run(psplib: Path) -> dict[str, Table]:
    paths, rows = files(psplib / "j30"), []
    score(paths[0])  # the workers inherit the loaded kernels
    scores = np.array(on_two_cores(score, paths))
    tuned = np.array([path.stem.endswith(TUNED_ON) for path in paths])
    for name, chosen in (("All", scores), ("Not tuned on", scores[~tuned])):
        theirs, ours, spent = chosen.T
        times = f"{spent.mean():.1f}", f"{spent.max():.1f}"
        rows.append([f"{name} ({len(chosen)})", *lead_cells(ours, theirs), *times])
    header = ["Instances", "SC of STC", "Lead of joint", "95 % interval", "Mean (s)", "Slowest (s)"]
    title = "Under dispatch, on j30 at sigma 0.3 and due factor 1.1."
    return {"dispatch": Table(title, header, rows)}
