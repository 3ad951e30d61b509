"""PSPLIB (.sm) and Patterson (.rcp) files.

The `psplib` package reads well-formed files, and the tests compare with it. It takes a
truncated or misaligned file for a different project, though, so the counts are checked here.
"""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from scatterbuf.model.project import Link, Project, make_project
from scatterbuf.support.errors import InputError

MAX_BYTES = 20_000_000
MAX_JOBS = 5_002


class Job(NamedTuple):
    duration: int
    demands: list[int]
    successors: list[int]
    """By job number, which counts from 1."""


class Line(NamedTuple):
    number: int
    words: list[str]

    def integers(self) -> list[int]:
        for word in self.words:
            if not re.fullmatch(r"[+-]?[0-9]{1,15}", word):
                raise InputError(f"line {self.number}: {word[:20]!r} is not a whole number")
        return [int(word) for word in self.words]


def read_benchmark(path: Path) -> tuple[Project, list[str]]:
    """The project, and per activity its job number in the file."""
    try:
        lines = _lines(path)
        jobs, capacities = _patterson(lines) if path.suffix.lower() == ".rcp" else _psplib(lines)
        return _project(jobs, capacities)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def _lines(path: Path) -> list[Line]:
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_BYTES // 10**6} MB")
    data = path.read_bytes()
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    # Only free text can hold other characters than ASCII, and that is never used.
    text = data.decode("utf-16" if wide else "utf-8-sig", errors="replace").rstrip("\x1a")
    lines = [Line(n, row.split()) for n, row in enumerate(text.splitlines(), 1) if row.strip()]
    if not lines:
        raise InputError("the file is empty")
    return lines


def _patterson(lines: list[Line]) -> tuple[list[Job], list[int]]:
    numbers = (value for line in lines for value in line.integers())
    count, resources = _take(numbers, 2, "the header")
    capacities = _take(numbers, resources, "the capacities")
    jobs = []
    for number in range(1, count + 1):
        duration, *demands, successors = _take(numbers, resources + 2, f"job {number} of {count}")
        jobs.append(Job(duration, demands, _take(numbers, successors, f"job {number} of {count}")))
    if next(numbers, None) is not None:
        raise InputError(f"more numbers follow the {count} jobs that the header announces")
    return jobs, capacities


def _take(numbers: Iterator[int], count: int, place: str) -> list[int]:
    if count < 0:
        raise InputError(f"the count {count} for {place} is negative")
    taken = [value for _, value in zip(range(count), numbers, strict=False)]
    if len(taken) < count:
        raise InputError(f"the file is truncated: it ends in {place}")
    return taken


def _psplib(lines: list[Line]) -> tuple[list[Job], list[int]]:
    successors = {}
    for line, job, (modes, count, *listed) in _job_rows(lines, "PRECEDENCE RELATIONS"):
        if modes != 1:
            raise InputError(f"job {job} has {modes} modes; multi-mode files are not supported")
        if count != len(listed):
            raise InputError(f"line {line}: {count} successors announced, {len(listed)} listed")
        successors[job] = listed
    requests = list(_job_rows(lines, "REQUESTS/DURATIONS"))
    capacities = _capacities(_section(lines, "RESOURCE AVAILABILITIES"))
    jobs = {}
    for line, job, (_, duration, *demands) in requests:
        if len(demands) != len(capacities):
            raise InputError(f"line {line}: {len(demands)} demands for {len(capacities)} resources")
        jobs[job] = Job(duration, demands, successors.get(job, []))
    numbers = range(1, max(len(jobs), len(successors), _announced_jobs(lines)) + 1)
    for job in numbers:
        if job not in jobs or job not in successors:
            section = "REQUESTS/DURATIONS" if job in successors else "PRECEDENCE RELATIONS"
            raise InputError(f"job {job} is missing from {section}")
    return [jobs[job] for job in numbers], capacities


def _announced_jobs(lines: list[Line]) -> int:
    headers = (re.fullmatch(r"jobs\(.*:([0-9]{1,9})", "".join(line.words)) for line in lines)
    return next((int(header[1]) for header in headers if header), 0)


def _section(lines: list[Line], title: str) -> list[Line]:
    """The lines between the title and the row of stars that closes the section."""
    wanted = title.replace(" ", "")
    rest = iter(lines)
    if not any("".join(line.words).upper().startswith(wanted) for line in rest):
        raise InputError(f"no section {title}: the file is truncated, or not in PSPLIB's format")
    body: list[Line] = []
    for line in rest:
        if line.words[0].startswith("*"):
            return body
        body.append(line)
    raise InputError(f"the file is truncated: no row of stars closes the section {title}")


def _job_rows(lines: list[Line], title: str) -> Iterator[tuple[int, int, list[int]]]:
    seen = set()
    for line in _section(lines, title):
        if line.words[0].lower().startswith(("jobnr", "--")):
            continue
        job, *values = line.integers()
        if len(values) < 2 or job in seen:
            fault = "is listed twice" if job in seen else "has too few numbers"
            raise InputError(f"line {line.number}: job {job} {fault}")
        seen.add(job)
        yield line.number, job, values


def _capacities(section: list[Line]) -> list[int]:
    kinds = re.findall("[A-Z]", "".join(section[0].words).upper()) if section else []
    if set(kinds) - {"R"}:
        raise InputError("non-renewable resources are not supported, only renewable ones (R)")
    capacities = [value for line in section[1:] for value in line.integers()]
    if len(capacities) != len(kinds):
        raise InputError(f"{len(capacities)} capacities are given for {len(kinds)} resources")
    return capacities


def _project(jobs: list[Job], capacities: list[int]) -> tuple[Project, list[str]]:
    if not 0 < len(jobs) <= MAX_JOBS:
        raise InputError(f"the file has {len(jobs):,} jobs; it must have 1 to {MAX_JOBS:,}")
    pairs = [(number, succ) for number, job in enumerate(jobs, 1) for succ in job.successors]
    for number, succ in pairs:
        if not 1 <= succ <= len(jobs):
            raise InputError(f"job {number} has the successor {succ}, which is not in the file")
    labels = [str(number) for number in range(1, len(jobs) + 1)]
    dummy = Job(0, [0] * len(capacities), [])
    shift = 1
    if jobs[0].duration or any(succ == 1 for _, succ in pairs):
        jobs, labels, shift = [dummy, *jobs], ["start", *labels], 0
    if jobs[-1].duration or jobs[-1].successors or len(jobs) == 1:
        jobs, labels = [*jobs, dummy], [*labels, "end"]
    project = make_project(
        [job.duration for job in jobs],
        [Link(pred - shift, succ - shift) for pred, succ in pairs],
        [job.demands for job in jobs],
        capacities,
        labels=labels,
    )
    return project, labels
