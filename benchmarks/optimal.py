"""The descent behind `optimal` against HiGHS, on the same linear program, and its gain."""

from pathlib import Path

from benchmarks.common import files, load, seconds, timed, unseen_cost
from scatterbuf.buffers.optimal import optimal
from scatterbuf.buffers.optimal.descent import best_starts
from scatterbuf.buffers.stc import stc
from scatterbuf.support.display.labels import percent
from scatterbuf.support.display.text_table import Table
from tests.buffers.full_lp import full_lp
from tests.plain import Graph

RUNS = 1000


def against_highs(psplib: Path) -> Table:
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
    return Table(f"The full LP for {RUNS:,} runs, on one core.", header, rows)


def by_seed(psplib: Path) -> Table:
    """The seed draws the weights and the baselines, and so moves the gain that is to be had."""
    seeds, rows = range(1, 6), [["2,000"], ["8,000"]]
    for seed in seeds:
        problems = [load(path, seed=seed) for path in files(psplib / "j30")]
        of_stc = sum(unseen_cost(problem, stc(problem)) for problem in problems)
        for row, runs in zip(rows, (2000, 8000), strict=True):
            cost = sum(unseen_cost(problem, optimal(problem, runs=runs)) for problem in problems)
            row.append(percent(cost / of_stc - 1))
    title = "Mean SC of optimal against STC's on j30, at sigma 0.3 and due factor 1.1."
    return Table(title, ["Training runs", *(f"Seed {seed}" for seed in seeds)], rows)


def run(psplib: Path) -> dict[str, Table]:
    return {"optimal": against_highs(psplib), "optimal_by_seed": by_seed(psplib)}
