"""Clearing the locks of a run that was killed, and no others.

A run signs its lock files, and holds a flock that the system releases when it dies. A lock
without a signature is another workflow's, and a flock proves nothing about another host.
"""

import os
import secrets
import shutil
import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

LOCKS = Path(".snakemake", "locks")
RUNS = Path(".snakemake", "scatterbuf", "runs")


@contextmanager
def live_run() -> Iterator[Path]:
    """A folder of the run's own. Its path is the run's signature."""
    folder = _of_this_host() / secrets.token_hex(8)
    unseen = folder.with_name(f".{folder.name}")  # until it is held, lest it be taken for dead
    unseen.mkdir(parents=True)
    with ExitStack() as held:
        held.enter_context(try_flock(unseen / "alive"))
        unseen.rename(folder)
        held.callback(release, folder)
        yield folder


def clear_dead_runs() -> None:
    for folder in _of_this_host().glob("[!.]*"):
        with try_flock(folder / "alive") as dead:
            if dead:
                release(folder)


def release(run: Path) -> None:
    for lock in LOCKS.glob("*.lock"):
        with suppress(OSError), lock.open("rb") as file:
            if file.readline().strip() == os.fsencode(run):
                lock.unlink()
    shutil.rmtree(run, ignore_errors=True)


def _of_this_host() -> Path:
    return RUNS / quote(socket.gethostname(), safe="")


@contextmanager
def try_flock(path: Path) -> Iterator[bool]:
    """Whether the lock was got. On a system without flock it never is."""
    with ExitStack() as held:
        got = False
        with suppress(ImportError, OSError):
            import fcntl

            fcntl.flock(held.enter_context(path.open("ab")), fcntl.LOCK_EX | fcntl.LOCK_NB)
            got = True
        yield got
