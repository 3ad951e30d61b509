"""Run a study of the reproduction workflow, in any folder."""

import argparse
import json
import sys
from collections.abc import Sequence
from pathlib import Path

from scatterbuf.cli.progress import progress
from scatterbuf.study.workflow.install import check_clone, workflow_root


def snakemake_command(words: Sequence[str]) -> list[str]:
    parser = argparse.ArgumentParser(
        prog="scatterbuf reproduce",
        usage="%(prog)s [STUDY] [options] [Snakemake's options]",
        description=f"{__doc__} STUDY is paper (the default), smoke, another one that "
        "docs/config.md lists, or one from a --configfile.",
        allow_abbrev=False,
    )
    parser.add_argument(
        "--cores", "-c", metavar="N", help="default: all; with --slurm, 1 for each job"
    )
    parser.add_argument(
        "--directory", "-d", default=".", metavar="DIR", help="where results go; default: here"
    )
    parser.add_argument(
        "--folder",
        action="append",
        default=[],
        metavar="PATH",
        help="instances for psplib, frontier or real; may be repeated",
    )
    parser.add_argument("--slurm", action="store_true", help="submit the jobs to SLURM")
    options, rest = parser.parse_known_args(words)
    study = "paper"
    if rest and not rest[0].startswith("-"):
        study = rest.pop(0)

    root = workflow_root()
    command = [sys.executable, "-m", "snakemake", f"results/{study}/report.html"]
    command += ["--snakefile", str(root / "Snakefile"), "--directory", options.directory]
    if options.slurm:
        command += ["--profile", str(root / "workflow" / "profiles" / "slurm")]
    if options.folder:
        setting = f"folder={json.dumps([str(Path(path).absolute()) for path in options.folder])}"
        if "--config" in rest:  # Snakemake keeps only the last --config
            rest.insert(rest.index("--config") + 1, setting)
        else:
            command += ["--config", setting]
    return [*command, "--cores", options.cores or ("1" if options.slurm else "all"), *rest]


def run(words: Sequence[str]) -> int:
    _, _, _, target, *options = snakemake_command(words)
    check_clone()

    from scatterbuf.study.workflow.console import Console, headline

    console = Console([target, *options])
    report = Path(console.options.directory, target)
    with progress(quiet=False):
        status = console.run()
    if console.began and not status and report.exists():
        if table := headline(report.parent):
            print(table.markdown())
        print(f"The report is {report}")
    return status
