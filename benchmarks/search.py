"""`search` at the literature's budgets, and its speed beside the release's."""

import os
import pickle
import sys
import tempfile
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from subprocess import PIPE, Popen

import numpy as np

from benchmarks.common import best_known, files, on_two_cores, timed
from benchmarks.release import REVISION, Version, side_by_side
from scatterbuf.baseline.genetic import genetic_search
from scatterbuf.inputs.benchmark_files import read_benchmark
from scatterbuf.model.arrays import Floats
from scatterbuf.model.paths import earliest_starts
from scatterbuf.model.streams import Streams
from scatterbuf.support.display.text_table import Table

BUDGETS, LONG_BUDGET = (1_000, 5_000, 50_000), 300_000
ROUNDS = 5
# Both versions run this. Neither reaches the critical path on these instances, so all 50,000
# schedules are made.
SPEED = """
import pickle, sys, time
from numpy.random import default_rng
from scatterbuf.baseline.genetic import genetic_search
from scatterbuf.model.project import Link, make_project
given = pickle.load(open(sys.argv[1], "rb"))
projects = [make_project(d, [Link(*k) for k in links], *rest) for d, links, *rest in given]
genetic_search(projects[0], default_rng(0), schedules=10)
for line in sys.stdin:
    began = time.process_time()
    genetic_search(projects[int(line)], default_rng(0), schedules=50_000)
    print(time.process_time() - began, flush=True)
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


def rates(paths: list[Path], versions: tuple[Version, Version], scratch: Path) -> Floats:
    """The versions take turns on each project, as the machine's speed drifts within seconds."""
    given = [
        (p.durations.tolist(), [*map(tuple, p.links)], p.demands.tolist(), p.capacities.tolist())
        for p in (read_benchmark(path)[0] for path in paths)
        if genetic_search(p, np.random.default_rng(0))[-1]
        > earliest_starts(p.network, np.zeros_like(p.durations))[-1]
    ]
    (scratch / "projects").write_bytes(pickle.dumps(given))
    command, spent = [sys.executable, "-c", SPEED, scratch / "projects"], np.zeros(len(versions))
    with ExitStack() as stack:
        processes = [
            stack.enter_context(
                Popen(command, stdin=PIPE, stdout=PIPE, text=True, env=os.environ | v.environment)
            )
            for v in versions
        ]
        for project in [*range(len(given))] * ROUNDS:
            for index, process in enumerate(processes):
                print(project, file=process.stdin, flush=True)
                spent[index] += float(process.stdout.readline())
    return 50_000 * len(given) * ROUNDS / spent


def speed(psplib: Path) -> Table:
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        versions = side_by_side(Path(scratch))
        for name, pattern in (("j30", "j30?[39]_[12]"), ("j120", "j120?[16]_1")):
            old, new = rates(files(psplib / name, pattern), versions, Path(scratch))
            rows.append([name, *(f"{round(r, -3):,.0f}" for r in (old, new)), f"{new / old:.1f}"])
    title = "Schedules a second inside search, the two taking turns on each instance."
    return Table(title, ["Set", REVISION, "Now", "Ratio"], rows)


def run(psplib: Path) -> dict[str, Table]:
    return {"search_speed": speed(psplib), "search": quality(psplib)}
