"""Run benchmarks, print their tables, and save them under results/benchmarks/ for `make docs`."""

import argparse
from importlib import import_module
from pathlib import Path

from tests.projects import ROOT

NAMES = (
    "kernels",
    "heuristics",
    "optimal",
    "joint",
    "rivals",
    "dispatch",
    "exact",
    "search",
    "cp_sat",
    "workflow",
    "scale",
    "planner",
    "cold_start",
    "native",
    "forecast",
)

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("psplib", type=Path, help="a folder as docs/performance.md describes")
parser.add_argument("--only", nargs="+", choices=NAMES, default=NAMES)
options = parser.parse_args()
for name in options.only:
    for title, table in import_module(f"benchmarks.{name}").run(options.psplib.absolute()).items():
        print(table.markdown(), flush=True)
        table.save(ROOT / "results" / "benchmarks" / f"{title}.md")
