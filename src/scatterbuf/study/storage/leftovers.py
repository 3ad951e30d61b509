"""Keeping a study's folders free of results that do not belong to its config."""

import filecmp
import shutil
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from scatterbuf.study.storage.stamps import HIDDEN, hidden, stored

RETIRED = "retired"


def set_aside(path: Path, results: Path) -> None:
    """Hide a file that is about to be rebuilt, where its job can still take from it what holds.
    One that cannot be verified may be all that is left of a result, and is retired instead."""
    if not path.exists():
        return
    if stored(path).stamp is None:
        retire(path, results)
    else:
        hidden(path, "previous").parent.mkdir(exist_ok=True)
        path.replace(hidden(path, "previous"))


def retire(path: Path, results: Path) -> None:
    """Move a file to retired/ in `results`, its study's folder. Some results take hours, so
    nothing there is overwritten."""
    folder = results if path.is_relative_to(results) else instances_of(results)
    target = results / RETIRED / ("" if folder == results else "instances")
    target /= path.relative_to(folder)
    for source in filter(Path.exists, (path, hidden(path, "previous"))):
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(source, _free_name(target, source))
    hidden(path, "stamp").unlink(missing_ok=True)


def _free_name(target: Path, source: Path) -> Path:
    name, numbers = target, count(2)
    while name.exists() and not filecmp.cmp(name, source, shallow=False):
        name = target.with_stem(f"{target.stem}~{next(numbers)}")
    return name


def instances_of(results: Path) -> Path:
    return results.parents[1] / "instances" / results.name


def files_in(results: Path) -> Iterator[Path]:
    """A study's files, those that are set aside too, without the retired ones."""
    for folder in (results, instances_of(results)):
        for path in folder.rglob("*"):
            if path.is_relative_to(results / RETIRED):
                continue
            if path.parent.name == HIDDEN and path.suffix == ".previous":
                yield path.parents[1] / path.stem
            elif HIDDEN not in path.relative_to(folder).parts and path.is_file():
                yield path


def made_from(outdated: set[Path], candidates: Iterable[Path]) -> set[Path]:
    """The candidates that were made from these files, at any remove."""
    stamps = {path: stored(path).stamp for path in candidates if path.exists()}
    inputs = {
        path: {Path(name) for name, _ in stamp["inputs"]} for path, stamp in stamps.items() if stamp
    }
    found: set[Path] = set()
    while outdated:
        outdated = {path for path in inputs.keys() - found if not outdated.isdisjoint(inputs[path])}
        found |= outdated
    return found


def remove_empty_folders(path: Path, results: Path) -> None:
    """Those that held this file."""
    with suppress(OSError):
        (path.parent / HIDDEN).rmdir()
    with suppress(OSError):
        for folder in path.parents:
            if folder in (results, instances_of(results)):
                break
            folder.rmdir()
