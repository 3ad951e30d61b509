"""Where the workflow's own files are."""

import hashlib
import os
import sys
from contextlib import suppress
from pathlib import Path

from scatterbuf.support.errors import InputError
from scatterbuf.support.fingerprint import PACKAGE


def workflow_root() -> Path:
    """The folder with the Snakefile: inside an installed package, or the checkout itself."""
    carried = PACKAGE / "_workflow"
    return carried if carried.is_dir() else PACKAGE.parents[1]


def check_clone() -> None:
    """The commands in a copied clone's .venv still start the original's Python."""
    if not (PACKAGE / "_workflow").is_dir():
        for folder in (Path.cwd(), *Path(sys.argv[0]).absolute().parents[2:3]):
            if (folder / ".venv").is_dir():
                check_source(folder)


def check_source(folder: Path) -> None:
    """In a clone, no code may run but its own."""
    own = folder / "src" / "scatterbuf"
    if own.is_dir() and (folder / "Snakefile").exists() and not own.samefile(PACKAGE):
        raise InputError(
            f"{folder} is a clone of scatterbuf, but this is the code in {PACKAGE}; "
            "after copying or moving a clone, run make install in it"
        )


def without_braces(folder: Path) -> Path:
    """Snakemake takes braces in an input's path for a wildcard, so such a folder gets a link."""
    if not _has_braces(folder):
        return folder
    name = hashlib.sha256(os.fsencode(folder)).hexdigest()[:12]
    link = Path(".snakemake", "scatterbuf", "links", name)
    link.parent.mkdir(parents=True, exist_ok=True)
    with suppress(FileExistsError):
        link.symlink_to(folder, target_is_directory=True)
    # A module's prefix is put before a relative path.
    return link if _has_braces(link.absolute()) else link.absolute()


def _has_braces(path: Path) -> bool:
    return bool({"{", "}"} & {*str(path)})
