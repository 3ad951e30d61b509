"""Where a result may be written."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from scatterbuf.support.errors import InputError


def check_destination(path: Path, formats: Sequence[str], inputs: Iterable[Path | None]) -> None:
    if path.suffix.lower() not in formats:
        raise InputError(f"{path}: the name must end in one of {', '.join(formats)}")
    if path.exists() and any(each and each.exists() and path.samefile(each) for each in inputs):
        raise InputError(
            f"{path}: this is an input file, which is never overwritten; choose another name"
        )
