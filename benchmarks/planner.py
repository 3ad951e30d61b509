"""`scatterbuf plan` with default settings, on made-up plans of growing size."""

import csv
import json
import random
import sys
import tempfile
from pathlib import Path

from benchmarks.common import measured
from scatterbuf.support.text_table import Table

TRADES = [f"Trade {letter}" for letter in "ABCDEFGH"]


def write_plan(path: Path, tasks: int) -> list[str]:
    """Three-point estimates, all link types and scarce resources. Returns the capacity options."""
    rng, reach = random.Random(tasks), 5 + tasks // 10
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["ID", "Name", "Duration", "Predecessors", "Resources", "Weight"])
        for number in range(1, tasks + 1):
            likely, earlier = rng.randint(2, 12), range(max(1, number - reach), number)
            estimates = (
                f"{likely - rng.randint(0, likely // 2)}/{likely}/{likely + rng.randint(1, likely)}"
            )
            preds = rng.sample(earlier, min(len(earlier), rng.randint(1, 3)))
            links = [
                f"{pred}{rng.choice([''] * 6 + ['FS+2d', 'SS+1d', 'FF+1d', 'SF+9d'])}"
                for pred in preds
            ]
            crew = [
                f"{trade}[{rng.randint(1, 2)}]" for trade in rng.sample(TRADES, rng.randint(1, 2))
            ]
            writer.writerow(
                [
                    number,
                    f"Task {number}",
                    estimates,
                    ",".join(links),
                    ",".join(crew),
                    rng.randint(1, 5),
                ]
            )
    return [f"--capacity={trade}={2 + tasks // 200}" for trade in TRADES]


def run(_: Path) -> dict[str, Table]:
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "plan.csv")
        command = [sys.executable, "-m", "scatterbuf", "plan", path, "--json", "--quiet"]
        measured([*command, *write_plan(path, 30)])
        for tasks in (50, 300, 1000, 2000, 5000):
            usage = measured([*command, *write_plan(path, tasks)])
            plan = json.loads(usage.output)
            saved = 1 - plan["metrics"]["sc"] / plan["unbuffered_metrics"]["sc"]
            figures = [
                f"{usage.seconds:.1f}",
                f"{usage.megabytes:.0f}",
                f"{plan['metrics']['tpcp']:.3f}",
                f"{100 * saved:.0f} %",
            ]
            rows.append([f"{tasks:,}", plan["method"], *figures])
    header = ["Tasks", "Method", "Seconds", "Memory (MB)", "On-time finish", "SC saved by buffers"]
    return {
        "planner": Table(
            "The whole command once compiled, at confidence 0.8, with 8 scarce resources.",
            header,
            rows,
            2,
        )
    }
