"""`scatterbuf forecast` with default settings, on the made-up plans of the planner's benchmark."""

import json
import sys
import tempfile
from pathlib import Path

from benchmarks.common import measured
from benchmarks.planner import write_plan
from scatterbuf.support.display.text_table import Table


def run(_: Path) -> dict[str, Table]:
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "plan.csv")
        command = [sys.executable, "-m", "scatterbuf", "forecast", path, "--json", "--quiet"]
        measured([*command, *write_plan(path, 30)])
        for tasks in (50, 1000, 5000):
            usage = measured([*command, *write_plan(path, tasks)])
            runs = json.loads(usage.output)["runs"]
            rows.append(
                [f"{tasks:,}", f"{runs:,}", f"{usage.seconds:.1f}", f"{usage.megabytes:.0f}"]
            )
    title = "The whole command once compiled, with three-point estimates and 8 scarce resources."
    return {"forecast": Table(title, ["Tasks", "Runs", "Seconds", "Memory (MB)"], rows)}
