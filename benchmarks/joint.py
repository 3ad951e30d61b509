"""`optimal` and `joint` against STC, on evaluation draws that no method has seen."""

from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.common import files, load, on_two_cores, timed, unseen_cost
from scatterbuf.buffers.joint import joint
from scatterbuf.buffers.optimal import optimal
from scatterbuf.buffers.stc import stc
from scatterbuf.support.display.labels import percent
from scatterbuf.support.display.text_table import Table

SETTINGS = [
    ("j30", "*", 0.3, 1.1),
    ("j30", "*_1", 0.6, 1.1),
    ("j30", "*_1", 0.9, 1.1),
    ("j30", "*_1", 0.3, 1.05),
    ("j30", "*_1", 0.3, 1.2),
]


def score(sigma: float, factor: float, path: Path) -> list[tuple[float, float]]:
    """SC and seconds per method."""
    problem = load(path, sigma, factor)
    results = (timed(method, problem) for method in (stc, optimal, joint))
    return [(unseen_cost(problem, schedule), spent) for schedule, spent in results]


def run(psplib: Path) -> dict[str, Table]:
    score(0.3, 1.1, files(psplib / "j30")[0])  # the workers inherit the loaded kernels
    rows = []
    for name, pattern, sigma, factor in SETTINGS:
        paths = files(psplib / name, pattern)
        costs, times = np.array(on_two_cores(partial(score, sigma, factor), paths)).T
        of_stc, *others = costs.mean(axis=1)
        spent = (times[1].mean(), times[2].mean(), times[2].max())
        figures = [
            f"{of_stc:.1f}",
            *(percent(cost / of_stc - 1) for cost in others),
            *(f"{s:.2f}" for s in spent),
        ]
        rows.append([name, f"{sigma:g}", f"{factor:g}", str(len(paths)), *figures])
    header = [
        "Set",
        "Sigma",
        "Due",
        "Instances",
        "SC of STC",
        "optimal",
        "joint",
        "optimal (s)",
        "joint (s)",
        "joint, slowest (s)",
    ]
    title = "Mean SC under railway on 1,000 unseen runs, and CPU seconds per instance."
    return {"joint": Table(title, header, rows, 3)}
