"""Each kernel against its plain version, and the rate of serial generation."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks.common import files, load, seconds, timed
from scatterbuf.buffers.rfdff import rfdff
from scatterbuf.buffers.stc import stc
from scatterbuf.buffers.uas import uas
from scatterbuf.buffers.vade import vade
from scatterbuf.model.arrays import Ints
from scatterbuf.model.generation.decoder import forward_decoder, serial_schedules
from scatterbuf.model.problem import Problem
from scatterbuf.model.project import Project
from scatterbuf.simulation.paper import paper_starts
from scatterbuf.simulation.railway import railway_starts
from scatterbuf.support.display.text_table import Table
from tests import plain

Pair = tuple[Callable[[], object], Callable[[], object]]


def random_lists(project: Project, count: int) -> Ints:
    graph, rng = plain.Graph(project), np.random.default_rng(0)
    wishes = rng.integers(0, project.durations.sum(), (count, project.size)) * (
        project.durations > 0
    )
    return np.array([project.activity_list(np.array(graph.push(row))) for row in wishes.tolist()])


def pairs(problem: Problem) -> dict[str, Pair]:
    project, baseline = problem.project, problem.baseline
    graph, order = plain.Graph(project, problem.transfers), project.activity_list(baseline)
    sample, lists = (
        problem.durations.draw(np.random.default_rng(0), 1000),
        random_lists(project, 200),
    )
    decoder, planned = forward_decoder(project), rfdff(problem).starts

    def railway() -> object:
        return railway_starts(problem.network, planned, sample)

    return {
        "Serial generation, 200 lists": (
            lambda: serial_schedules(decoder, lists),
            lambda: [plain.serial(project, row, graph.planned) for row in lists.tolist()],
        ),
        "Protocol paper, 1,000 runs": (
            lambda: paper_starts(project, project.activity_list(baseline), sample, True),
            lambda: [plain.serial(project, order.tolist(), run) for run in sample.T.tolist()],
        ),
        "Protocol railway, 1,000 runs": (railway, lambda: plain.railway(graph, planned, sample)),
        "The same, against NumPy over the runs": (
            railway,
            lambda: plain.railway_in_numpy(graph, planned, sample),
        ),
        "RFDFF": (lambda: rfdff(problem), lambda: plain.rfdff(problem)),
        "STC": (lambda: stc(problem), lambda: plain.stc(problem)),
        "UAS": (lambda: uas(problem), lambda: plain.uas(problem)),
        "VADE": (lambda: vade(problem), lambda: plain.vade(problem)),
    }


def ratios(psplib: Path) -> Table:
    totals: dict[str, np.ndarray] = {}
    paths = files(psplib / "j30")[::30]
    for path in paths:
        for name, (tuned, slow) in pairs(load(path)).items():
            reference = seconds(slow, repeats=30) if "NumPy" in name else timed(slow)[1]
            totals[name] = totals.get(name, 0) + np.array(
                [seconds(tuned, repeats=30), reference]
            ) * 1000 / len(paths)
    rows = [
        [name, f"{ours:.3f}", f"{slow:.2f}", f"{slow / ours:,.1f}"]
        for name, (ours, slow) in totals.items()
    ]
    return Table(
        f"Mean CPU time on {len(paths)} j30 instances.",
        ["Kernel", "Ours (ms)", "Plain (ms)", "Ratio"],
        rows,
    )


def decoding(psplib: Path, count: int = 1000) -> Table:
    rows = []
    for name in ("j30", "j120"):
        projects = [load(path).project for path in files(psplib / name, "*_1")]
        total = sum(
            seconds(serial_schedules, forward_decoder(p), random_lists(p, count), repeats=2)
            for p in projects
        )
        rows.append([name, str(len(projects)), f"{round(count * len(projects) / total, -3):,.0f}"])
    title = (
        f"Whole schedules decoded on one core, from {count:,} random activity lists per instance."
    )
    return Table(title, ["Set", "Instances", "Schedules per second"], rows)


def run(psplib: Path) -> dict[str, Table]:
    return {"kernels": ratios(psplib), "decoding": decoding(psplib)}
