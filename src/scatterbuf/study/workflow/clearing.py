"""What a run does before its first job: whatever is then to be seen belongs to its config."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from scatterbuf.study.config.study import STAGES, Study
from scatterbuf.study.storage import leftovers
from scatterbuf.study.storage.stamps import hidden, stored
from scatterbuf.support.errors import InputError


class Planned(NamedTuple):
    """A job on the way to the run's targets."""

    outputs: list[Path]
    inputs: list[Path]
    runs: bool
    forced: bool
    outdated: bool
    """It has outputs from other settings or code."""


def clear_the_way(
    jobs: Iterable[Planned], studies: Iterable[Study], is_ours: Callable[[Path], bool]
) -> None:
    """`is_ours` tells the workflow's files from those that a user has put among them."""
    by_folder = defaultdict(list)
    for job in jobs:
        by_folder[_results_folder(job.outputs[0])].append(job)
    try:
        for results, own in by_folder.items():
            named = [study for study in studies if study.name == results.name]
            _clear_others(results, own, named, is_ours)
            for job in own:
                _clear_outputs(results, job)
    except OSError as error:
        raise InputError(f"{error.filename}: cannot be moved: {error.strerror}") from None


def _results_folder(path: Path) -> Path:
    """A module's files may have a prefix."""
    for index, part in enumerate(path.parts[:-2]):
        if part in ("results", "instances"):
            return Path(*path.parts[:index], "results", path.parts[index + 1])
    return path.parent


def _clear_outputs(results: Path, job: Planned) -> None:
    for path in job.outputs if job.runs else ():
        if not job.forced:
            leftovers.set_aside(path, results)
            continue
        hidden(path, "previous").unlink(missing_ok=True)
        if path.exists() and stored(path).stamp is None:
            leftovers.retire(path, results)


def _clear_others(
    results: Path, jobs: list[Planned], studies: list[Study], is_ours: Callable[[Path], bool]
) -> None:
    """Deal with the study's files that this run has no job for."""
    made = {path for job in jobs for path in job.outputs}
    others = set(leftovers.files_in(results)) - made - {p for job in jobs for p in job.inputs}
    others = set(filter(is_ours, others))
    unwanted = set()
    if results / "report.html" in made:  # it stands for all that the config asks for
        unwanted = others
    elif results / "summary.parquet" in made:
        unwanted = _stage_files(results, others) - _wanted_stage_files(results, studies)
    outdated = _downstream([job for job in jobs if job.runs])
    if results / "summary.parquet" in outdated:
        unwanted |= {path for path in others if path.exists() and stored(path).stamp is None}
    for path in leftovers.made_from(outdated | unwanted, others - unwanted):
        leftovers.set_aside(path, results)
    for path in unwanted:
        leftovers.retire(path, results)
        leftovers.remove_empty_folders(path, results)


def _stage_files(results: Path, paths: set[Path]) -> set[Path]:
    folders = [leftovers.instances_of(results), *(results / stage for stage in STAGES)]
    return {path for path in paths if any(map(path.is_relative_to, folders))}


def _wanted_stage_files(results: Path, studies: list[Study]) -> set[Path]:
    root = results.parents[1]
    return {root / path for study in studies for stage in STAGES for path in study.paths(stage)}


def _downstream(jobs: list[Planned]) -> set[Path]:
    """The outputs of the outdated jobs, and of those that follow from them."""
    outdated: set[Path] = set()
    while found := [job for job in jobs if job.outdated or not outdated.isdisjoint(job.inputs)]:
        outdated.update(path for job in found for path in job.outputs)
        jobs = [job for job in jobs if job.outputs[0] not in outdated]
    return outdated
