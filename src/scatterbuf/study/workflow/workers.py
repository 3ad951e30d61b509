"""Processes that run one job after another, since starting Python and Numba takes longer than
most jobs do. A worker ends with the run that started it, however that ends."""

import gc
import json
import os
import pickle
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from functools import partial
from pathlib import Path
from queue import SimpleQueue
from typing import IO

import pyarrow as pa
from platformdirs import user_cache_path

from scatterbuf.study.methods import outside
from scatterbuf.study.workflow.job import Job, megabytes
from scatterbuf.support.blocked_imports import hidden
from scatterbuf.support.cache_folder import user_cache
from scatterbuf.support.fingerprint import sources

# Snakemake supplies the parallelism.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
FRUGAL = {"ARROW_DEFAULT_MEMORY_POOL": "system"}  # its own pool keeps what it once had
HEAVY_LIBRARIES = {"pandas", "matplotlib"}
RETIRE_AT_MEGABYTES = 260
MANY_INPUTS = 100  # such a job needs the memory that earlier jobs' libraries would take
SUCCEEDED, FAILED, LAST = b"succeeded\n", b"failed\n", b"last\n"
AT_WORK = b"at work: "


class Workers:
    """Jobs that draw and tabulate get workers of their own, so that none holds all libraries."""

    def __init__(self) -> None:
        self._idle: list[tuple[bool, subprocess.Popen[bytes]]] = []
        self._lock = threading.Lock()

    def run(self, job: Job) -> bool:
        """Whether the job succeeded. Each thread that calls this gets a worker to itself."""
        heavy = any(HEAVY_LIBRARIES & source.libraries for source in sources(job.script).values())
        worker = self._take(heavy, fresh=len(job.snakemake.input) > MANY_INPUTS)
        assert worker.stdin and worker.stdout
        wildcards = ", ".join(f"{key} {value}" for key, value in job.recipe["wildcards"].items())
        reply, place = b"", f"the job {job.snakemake.rule} ({wildcards})"
        with suppress(OSError):
            pickle.dump(job, worker.stdin)
            worker.stdin.flush()
            while (reply := worker.stdout.readline()).startswith(AT_WORK):
                place = json.loads(reply.removeprefix(AT_WORK))
        if reply == SUCCEEDED:
            with self._lock:
                self._idle.append((heavy, worker))
        elif (status := _stop(worker)) != -signal.SIGINT and not reply:
            cause = signal.strsignal(-status) if status < 0 else f"exit status {status}"
            print(f"error: {place} crashed: {cause}", file=sys.stderr)
        return reply in (SUCCEEDED, LAST)

    def _take(self, heavy: bool, fresh: bool) -> subprocess.Popen[bytes]:
        with self._lock:
            self._idle.sort(key=lambda idle: idle[0] == heavy)
            kind, worker = self._idle.pop() if self._idle else (heavy, None)
        if worker and kind == heavy and not fresh and worker.poll() is None:
            return worker
        if worker:
            _stop(worker)
        start = (  # until it serves, Ctrl-C ends it without a traceback
            "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_DFL); "
            f"sys.path[:] = {sys.path!r}; import {__name__}; {__name__}.serve({heavy})"
        )
        return subprocess.Popen(
            [sys.executable, "-c", start],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=FRUGAL | _matplotlib_folder() | os.environ | ONE_THREAD,
        )

    def close(self) -> None:
        while self._idle:
            _stop(self._idle.pop()[1])


def _matplotlib_folder() -> dict[str, str]:
    """With a read-only home, it would warn and list the fonts anew in every worker."""
    cache = user_cache()
    return {} if cache == user_cache_path() else {"MPLCONFIGDIR": str(cache / "matplotlib")}


def _stop(worker: subprocess.Popen[bytes]) -> int:
    with suppress(OSError), worker:  # closes the pipes
        pass
    return worker.wait()


def serve(heavy: bool) -> None:
    """The worker's side. What a job prints goes to standard error."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.dup(1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    jobs: SimpleQueue[Job] = SimpleQueue()
    outside.listeners.append(partial(_announce, replies))
    try:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.default_int_handler)
        threading.Thread(target=_listen, args=(requests, jobs), daemon=True).start()
        if not heavy:
            with hidden("pandas"):  # PyArrow looks for it once, by importing it
                pa.array([0])
        while (reply := _run(jobs.get())) == SUCCEEDED:
            os.write(replies, reply)
        os.write(replies, reply)
    except KeyboardInterrupt:
        os.write(replies, FAILED)
    finally:
        os._exit(0)  # taking the libraries apart would cost more than a job


def _announce(replies: int, place: str) -> None:
    with suppress(BrokenPipeError):
        os.write(replies, AT_WORK + json.dumps(place).encode() + b"\n")


def _listen(requests: IO[bytes], jobs: SimpleQueue[Job]) -> None:
    try:
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                jobs.put(pickle.load(requests))
    finally:
        os.kill(os.getpid(), signal.SIGTERM)


def _run(job: Job) -> bytes:
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")  # so that the peak memory is this job's
    succeeded = job.run()
    sys.stdout.flush()
    gc.collect()
    gc.freeze()  # spares later collections the libraries' objects
    if not succeeded:
        return FAILED
    return LAST if outside.loaded or (megabytes("VmRSS") or 0) > RETIRE_AT_MEGABYTES else SUCCEEDED
