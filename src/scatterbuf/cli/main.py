"""The command `scatterbuf`."""

import argparse
import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version

from scatterbuf.cli import check, fit, forecast, pack, plan, reproduce, verify
from scatterbuf.support.errors import InputError

COMMANDS = {
    "check": check,
    "forecast": forecast,
    "plan": plan,
    "fit": fit,
    "pack": pack,
    "verify": verify,
}
ONE_PLAN = ("check", "forecast", "plan")


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a task's name may not fit the locale
    parser = argparse.ArgumentParser(
        prog="scatterbuf", description="Robust project scheduling with scattered time buffers."
    )
    parser.add_argument(
        "--version", action="version", version=f"scatterbuf {version('scatterbuf')}"
    )
    commands = parser.add_subparsers(dest="command", required=True)
    for name, command in COMMANDS.items():
        purpose = command.__doc__
        command.add_arguments(commands.add_parser(name, help=purpose, description=purpose))
    commands.add_parser("reproduce", help=reproduce.__doc__)
    words = list(sys.argv[1:] if arguments is None else arguments)
    try:
        if words[:1] == ["reproduce"]:  # it passes unknown options on, and so parses for itself
            return reproduce.run(words[1:])
        options = parser.parse_args(words)
        if arguments is None and options.command in ONE_PLAN:
            _collect_no_cycles()
        return COMMANDS[options.command].run(options)
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or exit flushes it again
        return 141


def _collect_no_cycles() -> None:
    """In a process that ends after one plan, the search for them takes a tenth of the time, and
    frees little."""
    gc.disable()
    atexit.register(gc.freeze)
