"""The folder of finished projects, as the rules see it."""

import hashlib
from pathlib import Path

from scatterbuf.support.errors import InputError


def file_digests(folder: object) -> dict[str, str]:
    """A parameter, not inputs: a file's name may hold what Snakemake takes for a wildcard."""
    if not isinstance(folder, str) or not Path(folder).is_dir():
        raise InputError(
            "the study real needs one folder of finished projects: --config folder=path/to/them"
        )
    files = sorted(path for path in Path(folder).iterdir() if path.is_file())
    return {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in files}
