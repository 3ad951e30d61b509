"""The baselines against the best known makespans, and against CP-SAT given the same time."""

from pathlib import Path

import numpy as np
from ortools.sat.python import cp_model

from benchmarks.common import best_known, files, load, timed
from scatterbuf.baseline.genetic import genetic_search
from scatterbuf.model.project import Project
from scatterbuf.support.display.text_table import Table


def cp_sat(project: Project, limit: float) -> float:
    """The shortest makespan that one worker finds in time; NaN if it finds none."""
    model, durations = cp_model.CpModel(), project.durations.tolist()
    starts = [model.new_int_var(0, sum(durations), "") for _ in durations]
    spans = [
        model.new_fixed_size_interval_var(*pair, "") for pair in zip(starts, durations, strict=True)
    ]
    for link in project.links:
        model.add(starts[link.succ] >= starts[link.pred] + durations[link.pred])
    for demands, capacity in zip(
        project.demands.T.tolist(), project.capacities.tolist(), strict=True
    ):
        model.add_cumulative(spans, demands, capacity)
    model.minimize(starts[-1])
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, limit
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return solver.objective_value if found else np.nan


def run(psplib: Path) -> dict[str, Table]:
    best, rows = best_known(psplib), []
    for name in ("j30", "j120"):
        problems = [load(path) for path in files(psplib / name, "*_1")]
        genetic_search(problems[0].project, np.random.default_rng(0), schedules=10)
        found = [timed(genetic_search, p.project, p.streams.rng("search")) for p in problems]
        # `search` stops at once on an easy instance; CP-SAT gets the time of the slowest on each.
        limit = max(spent for _, spent in found)
        makespans = [
            (p.baseline[-1], starts[-1], cp_sat(p.project, limit))
            for p, (starts, _) in zip(problems, found, strict=True)
        ]
        gaps = np.array(makespans).T / [best[p.streams.instance] for p in problems] - 1
        figures = [f"{100 * gap:.3f} %" for gap in np.nanmean(gaps, axis=1)]
        times = (f"{np.mean([spent for _, spent in found]):.2f}", f"{limit:.2f}")
        rows.append(
            [
                name,
                str(len(problems)),
                *figures,
                *times,
                str((gaps[:2] < 0).sum()),
                str(np.isnan(gaps).sum()),
            ]
        )
    header = [
        "Set",
        "Instances",
        "tabu",
        "search",
        "CP-SAT",
        "search (s)",
        "CP-SAT's limit (s)",
        "Ours below the best known",
        "CP-SAT without a schedule",
    ]
    return {"cp_sat": Table("Mean gap to the best known makespan, on one core.", header, rows)}
