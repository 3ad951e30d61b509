"""Where Snakemake needs a hand: stale locks, paths with spaces, and plain error messages."""

import functools
import os
import shlex
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import ParamSpec, TypeVar

from scatterbuf.support.errors import InputError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def plainly(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """End the planning with an InputError's message alone; Snakemake would add a traceback."""

    @functools.wraps(function)
    def wrapped(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        try:
            return function(*args, **kwargs)
        except InputError as error:
            print(f"error: {error}", file=sys.stderr, flush=True)
            os._exit(1)  # any exception would surface through asyncio, traceback and all

    return wrapped


def clear_stale_locks() -> None:
    """Drop the locks of a run that was killed, so that the next call needs no --unlock.

    Every live run holds a shared flock, which the system releases when the run dies. If the
    exclusive one is to be had, no run is alive. Where flock is missing, the locks stay.
    """
    with suppress(ImportError, OSError):
        import fcntl

        Path(".snakemake").mkdir(exist_ok=True)
        held = os.open(".snakemake/alive", os.O_RDWR | os.O_CREAT, 0o666)  # open until exit
        with suppress(BlockingIOError):
            fcntl.flock(held, fcntl.LOCK_EX | fcntl.LOCK_NB)
            for lock in Path(".snakemake/locks").glob("*.lock"):
                lock.unlink()
        fcntl.flock(held, fcntl.LOCK_SH)


class _QuotedInCommands(str):
    def __format__(self, spec: str) -> str:
        return shlex.quote(self[:])


def quote_interpreter() -> None:
    """Snakemake formats sys.executable into its shell commands without quoting it."""
    if shlex.quote(sys.executable) != sys.executable:
        sys.executable = _QuotedInCommands(sys.executable)
