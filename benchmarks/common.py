"""What the benchmarks share: instances, timers and measured commands."""

import os
import subprocess
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

from scatterbuf.inputs.benchmark_files import read_benchmark
from scatterbuf.model.problem import Problem, Schedule, finalise
from scatterbuf.model.streams import Streams
from scatterbuf.simulation.metrics import measure
from scatterbuf.simulation.railway import railway_starts
from scatterbuf.study.stages.instances import with_drawn_weights
from tests.projects import problem_for


def files(folder: Path, pattern: str = "*") -> list[Path]:
    return sorted(folder.glob(f"{pattern}.sm"))


def load(path: Path, sigma: float = 0.3, factor: float = 1.1, seed: int = 1) -> Problem:
    """As the workflow builds it with `tabu` and `mprra`, the set named by its folder."""
    streams = Streams(seed, path.parent.name, path.stem)
    project = with_drawn_weights(read_benchmark(path)[0], streams)
    return problem_for(project, sigma, factor, streams=streams)


def unseen_cost(problem: Problem, schedule: Schedule) -> float:
    """SC under `railway`, on the workflow's 1,000 evaluation runs."""
    sample = problem.durations.draw(problem.streams.rng("evaluation"), 1000)
    starts, network = finalise(problem, schedule)
    return measure(starts, problem.project.weights, railway_starts(network, starts, sample)).sc


def timed(function: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, float]:
    """The result of one call, and its CPU seconds."""
    began = time.process_time()
    return function(*arguments, **options), time.process_time() - began


def seconds(function: Callable[..., Any], *arguments: Any, repeats: int = 5) -> float:
    """The fastest of a few calls, which leaves out compiling."""
    return min(timed(function, *arguments)[1] for _ in range(repeats))


def on_two_cores(function: Callable[..., Any], *arguments: Iterable[Any]) -> list[Any]:
    """Each call still runs on one."""
    with ProcessPoolExecutor(2) as pool:
        return list(pool.map(function, *arguments))


class Usage(NamedTuple):
    seconds: float
    megabytes: float
    """The peak of the largest process."""
    output: str


def measured(command: Sequence[str | Path], **environment: str) -> Usage:
    began = time.perf_counter()
    with subprocess.Popen(
        command,
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(output)
    return Usage(time.perf_counter() - began, usage.ru_maxrss / 1024, output)
