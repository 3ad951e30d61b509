"""How often `exact` proves the optimum at its default budget, and how far `joint` is from it."""

from pathlib import Path

import numpy as np

from benchmarks.common import files, generated_set, load, on_two_cores, timed, unseen_cost
from scatterbuf.buffers.exact import exact
from scatterbuf.buffers.joint import joint
from scatterbuf.model.problem import Problem
from scatterbuf.support.display.text_table import Table


def score(problem: Problem) -> list[float]:
    heuristic, (best, spent) = joint(problem), timed(exact, problem)
    unseen = (unseen_cost(problem, schedule) for schedule in (heuristic, best))
    return [heuristic.sample_cost, best.sample_cost, best.bound, *unseen, spent]


def above(costs: np.ndarray, others: np.ndarray) -> str:
    return f"{100 * (costs.sum() / others.sum() - 1):.2f} %" if len(costs) else "-"


def run(psplib: Path) -> dict[str, Table]:
    sets = {
        "J10": generated_set("J10", 200),
        "J20": generated_set("J20", 30),
        "j30": [load(path) for path in files(psplib / "j30", "*_1")],
    }
    score(sets["J10"][0])  # the workers inherit the loaded kernels
    rows = []
    for name, problems in sets.items():
        ours, best, bound, unseen, best_unseen, spent = np.array(on_two_cores(score, problems)).T
        proven = bound == best
        rows.append(
            [
                name,
                f"{proven.sum()} of {len(proven)}",
                f"{np.median(spent):.1f}",
                f"{spent.max():.0f}",
                above(ours[proven], best[proven]),
                above(unseen[proven], best_unseen[proven]),
                above(ours[~proven], bound[~proven]),
            ]
        )
    header = ["Set", "Proven", "Median (s)", "Slowest (s)", "joint above the optimum"]
    header += ["The same on unseen runs", "joint above the bound, on the rest"]
    return {"exact": Table("Mean SC at sigma 0.3 and due factor 1.1.", header, rows)}
