"""`search` at the literature's budgets, and its speed beside the release's."""

import pickle
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.common import best_known, files, measured, on_two_cores, timed
from benchmarks.release import REVISION, side_by_side
from scatterbuf.baseline.genetic import genetic_search
from scatterbuf.inputs.benchmark_files import read_benchmark
from scatterbuf.model.paths import earliest_starts
from scatterbuf.model.streams import Streams
from scatterbuf.support.display.text_table import Table

BUDGETS, LONG_BUDGET = (1_000, 5_000, 50_000), 300_000
# Both versions run this. Neither reaches the critical path on these instances, so all 50,000
# schedules are made.
SPEED = """
import pickle, sys, time
from numpy.random import default_rng
from scatterbuf.baseline.genetic import genetic_search
from scatterbuf.model.project import Link, make_project
for given in pickle.load(open(sys.argv[1], "rb")):
    projects = [make_project(d, [Link(*k) for k in links], *rest) for d, links, *rest in given]
    genetic_search(projects[0], default_rng(0), schedules=10)
    began = time.process_time()
    for project in projects:
        genetic_search(project, default_rng(0), schedules=50_000)
    print(50_000 * len(projects) / (time.process_time() - began))
"""


def solve(budgets: tuple[int, ...], path: Path) -> list[tuple[float, float, float]]:
    """Per budget the makespan, the critical path's length, and the seconds."""
    project, streams = read_benchmark(path)[0], Streams(1, "search", path.stem)
    bound = earliest_starts(project.network, np.zeros_like(project.durations))[-1]
    found = (timed(genetic_search, project, streams.rng("search"), schedules=n) for n in budgets)
    return [(starts[-1], bound, spent) for starts, spent in found]


def quality(psplib: Path) -> Table:
    best, rows = best_known(psplib), []
    solve((10,), files(psplib / "j30")[0])  # the workers inherit the loaded kernels
    for name in ("j30", "j60", "j90", "j120"):
        paths = [path for folder in psplib.glob(f"{name}*") for path in files(folder)]
        budgets = (*BUDGETS, LONG_BUDGET) if name == "j120" else BUDGETS
        makespans, bounds, times = np.array(on_two_cores(partial(solve, budgets), paths)).T
        known = np.array([best[path.stem] for path in paths])
        is_unseen = np.array([path.stem[-2:] not in ("_1", "_2") for path in paths])
        shares = {"the best known": makespans / known}
        if name == "j120":
            shares["the critical path"] = makespans / bounds
            shares["the same, where not tuned"] = (makespans / bounds)[:, is_unseen]
        for reference, ratios in shares.items():
            figures = [f"{100 * (ratio - 1):.2f} %" for ratio in ratios.mean(axis=1)]
            rows.append([name, reference, str(ratios.shape[1]), *figures, "-"][:7])
    rows.append(["j120", "Slowest instance (s)", "", *(f"{s:.2f}" for s in times.max(axis=1))])
    header = ["Set", "Above", "Instances", *(f"{n:,}" for n in (*BUDGETS, LONG_BUDGET))]
    return Table("Mean makespan of search by its budget of schedules, one seed.", header, rows, 2)


def speed(psplib: Path) -> Table:
    sets = {"j30": "j30?[39]_[12]", "j120": "j120?[16]_1"}
    given = [
        [
            (
                p.durations.tolist(),
                [*map(tuple, p.links)],
                p.demands.tolist(),
                p.capacities.tolist(),
            )
            for p in (read_benchmark(path)[0] for path in files(psplib / name, pattern))
            if genetic_search(p, np.random.default_rng(0))[-1]
            > earliest_starts(p.network, np.zeros_like(p.durations))[-1]
        ]
        for name, pattern in sets.items()
    ]
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "projects").write_bytes(pickle.dumps(given))
        command = [sys.executable, "-c", SPEED, Path(scratch, "projects")]
        outputs = [measured(command, **v.environment).output for v in side_by_side(Path(scratch))]
    then, now = (map(float, output.split()) for output in outputs)
    rows = [
        [name, f"{round(old, -3):,.0f}", f"{round(new, -3):,.0f}", f"{new / old:.1f}"]
        for name, old, new in zip(sets, then, now, strict=True)
    ]
    return Table("Schedules a second inside search.", ["Set", REVISION, "Now", "Ratio"], rows)


def run(psplib: Path) -> dict[str, Table]:
    return {"search_speed": speed(psplib), "search": quality(psplib)}
