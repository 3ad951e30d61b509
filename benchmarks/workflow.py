"""`snakemake --forceall` on 2 cores, beside the release."""

import re
import statistics
import sys
import tempfile
from pathlib import Path

import pandas as pd
import yaml

from benchmarks.common import Usage, measured
from benchmarks.release import Version, side_by_side
from scatterbuf.support.display.text_table import Table

ROUNDS = 2


def snakemake(version: Version, folder: Path, *words: str, instances: int = 200) -> Usage:
    """`instances` are per set of the study `paper`."""
    folder.mkdir(exist_ok=True)
    sets = {name: {"generate": {"instances": instances}} for name in ("J10", "J20", "J30")}
    (folder / "size.yaml").write_text(yaml.safe_dump({"studies": {"paper": {"sets": sets}}}))
    command = [sys.executable, "-m", "snakemake", *words, "--cores=2", "--directory", folder]
    command += ["--snakefile", version.root / "Snakefile"]
    if instances != 200:
        command += ["--configfile", folder / "size.yaml"]
    return measured(command, **version.environment)


def largest_job(folder: Path) -> str:
    """Its peak memory, from the logs."""
    peaks = (re.search(r"(\d+) MB", log.read_text()) for log in (folder / "logs").rglob("*.log"))
    return str(max(int(peak[1]) for peak in peaks))


def run(_: Path) -> dict[str, Table]:
    with tempfile.TemporaryDirectory() as scratch:
        release, now = side_by_side(Path(scratch))
        cases = {
            f"{release.name}, default target": (release, Path(scratch, "release"), "paper"),
            "Now, the same study (first_fit)": (now, Path(scratch, "same"), "first_fit"),
            "Now, default target": (now, Path(scratch, "default"), "paper"),
        }
        for version in (release, now):  # compiles
            snakemake(version, Path(scratch, f"warm {version.name}"), "paper", instances=2)
        rounds = [
            {name: snakemake(*case, "--forceall") for name, case in cases.items()}
            for _ in range(ROUNDS)
        ]
        seconds = {
            name: statistics.mean(usages[name].seconds for usages in rounds) for name in cases
        }
        rows = [
            [
                name,
                str(rounds[0][name].output.count("Finished jobid")),
                f"{seconds[name]:.0f}",
                f"{next(iter(seconds.values())) / seconds[name]:.1f}",
                largest_job(case[1]),
                f"{snakemake(*case).seconds:.1f}",
            ]
            for name, case in cases.items()
        ]
        then = pd.read_parquet(Path(scratch, "release/results/paper/summary.parquet"))
        same = pd.read_parquet(Path(scratch, "same/results/first_fit/summary.parquet"))
        pd.testing.assert_frame_equal(same[then.columns], then, check_exact=True)
    title = f"Snakemake --forceall on 2 cores, once compiled; means of {ROUNDS} rounds in turn."
    header = ["Run", "Jobs", "Seconds", "Speed-up", "Largest job (MB)", "With nothing to do (s)"]
    return {"workflow": Table(title, header, rows)}
