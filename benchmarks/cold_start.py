"""A first `scatterbuf plan` on the example, with no kernel compiled, beside the release."""

import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from benchmarks.common import measured
from benchmarks.release import Version, side_by_side
from scatterbuf.support.display.text_table import Table

ROUNDS = 3


def _plan(version: Version, first: bool) -> float:
    if first:
        shutil.rmtree(version.cache, ignore_errors=True)
    command = [sys.executable, "-m", "scatterbuf", "plan", version.root / "examples" / "cafe.csv"]
    return measured([*command, "--capacity", "Builder=3"], **version.environment).seconds


def run(_: Path) -> dict[str, Table]:
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        versions = side_by_side(Path(scratch))
        for name, first in (("First", True), ("Later", False)):
            rounds = [[_plan(version, first) for version in versions] for _ in range(ROUNDS)]
            then, now = map(statistics.median, zip(*rounds, strict=True))
            rows.append([name, f"{then:.1f}", f"{now:.1f}", f"{now / then:.2f}"])
    title = f"Planning the example on 2 cores; medians of {ROUNDS} rounds in turn."
    return {
        "cold_start": Table(title, ["Call", f"{versions[0].name} (s)", "Now (s)", "Ratio"], rows)
    }
