"""The descent behind `optimal` against HiGHS, on the same linear program."""

from pathlib import Path

from benchmarks.common import files, load, seconds, timed
from scatterbuf.reporting.table import Table
from scatterbuf.search.descent import best_starts
from tests.full_lp import full_lp
from tests.plain import Graph

RUNS = 1000


def run(psplib: Path) -> dict[str, Table]:
    rows = []
    for path in files(psplib / "j30")[::80]:
        problem = load(path)
        sample = problem.durations.draw_stratified(problem.streams.rng("training"), RUNS)
        arguments = (problem.network, problem.project.weights, sample, problem.due_date)
        ours = seconds(best_starts, *arguments)
        value, theirs = timed(
            full_lp(Graph(problem.project, problem.transfers), sample, problem.due_date)
        )
        costs = (f"{cost:.3f}" for cost in (best_starts(*arguments).cost, value))
        rows.append([path.stem, *costs, f"{ours:.3f}", f"{theirs:.1f}", f"{theirs / ours:,.0f}"])
    header = ["Instance", "Our optimum", "HiGHS's", "Our seconds", "HiGHS's", "Ratio"]
    return {"optimal": Table(f"The full LP for {RUNS:,} runs, on one core.", header, rows)}
