"""The folder of finished projects, as the rules see it."""

import hashlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from scatterbuf.support.errors import InputError

Rows = dict[str, list[Any]]


def file_digests(folder: object) -> dict[str, str]:
    """A parameter, not inputs: a file's name may hold what Snakemake takes for a wildcard."""
    if not isinstance(folder, str) or not Path(folder).is_dir():
        raise InputError(
            "the study real needs one folder of finished projects: --config folder=path/to/them"
        )
    files = sorted(path for path in Path(folder).iterdir() if path.is_file())
    return {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in files}


def gathered(scorers: Mapping[str, Callable[[], Rows]]) -> Rows:
    """All projects' rows, by kind. A project that is refused anywhere gives only the reason."""
    rows: Rows = {"forecasts": [], "plans": [], "replays": [], "left_out": []}
    for name, score in scorers.items():
        try:
            own = score()
        except InputError as error:
            own = {"left_out": [f"{name}: is in the fit, but cannot be scored: {error}"]}
        for kind, more in own.items():
            rows[kind] += more
    return rows
