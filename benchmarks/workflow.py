"""The default target on 2 cores: the first time, once compiled, and with nothing to do."""

import re
import sys
import tempfile
from pathlib import Path

import yaml

from benchmarks.common import Usage, measured
from scatterbuf.support.text_table import Table


def reproduce(folder: Path, *options: str, instances: int = 200, **environment: str) -> Usage:
    """`instances` are per set."""
    folder.mkdir(exist_ok=True)
    sets = {name: {"generate": {"instances": instances}} for name in ("J10", "J20", "J30")}
    (folder / "size.yaml").write_text(yaml.safe_dump({"studies": {"paper": {"sets": sets}}}))
    command = [sys.executable, "-m", "scatterbuf", "reproduce", "--cores=2", "--directory", folder]
    return measured([*command, "--configfile", folder / "size.yaml", *options], **environment)


def largest_job(folder: Path) -> str:
    """Its peak memory, from the logs."""
    peaks = (re.search(r"(\d+) MB", log.read_text()) for log in (folder / "logs").rglob("*.log"))
    return str(max(int(peak[1]) for peak in peaks))


def run(_: Path) -> dict[str, Table]:
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        for name, place in (
            ("First time, compiling", "a"),
            ("Once compiled", "b"),
            ("A second call", "b"),
        ):
            usage = reproduce(Path(scratch, place), SCATTERBUF_CACHE=f"{scratch}/cache")
            jobs = usage.output.count("Finished jobid")
            rows.append(
                [
                    name,
                    str(jobs),
                    f"{usage.seconds:.0f}",
                    largest_job(Path(scratch, place)) if jobs else "-",
                ]
            )
    title = "The default target, with controls, claims and report, on 2 cores."
    return {"workflow": Table(title, ["Run", "Jobs", "Seconds", "Largest job (MB)"], rows)}
