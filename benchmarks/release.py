"""Release 1e54a1f, unpacked so that a benchmark can run it beside the present code."""

import io
import subprocess
import tarfile
from pathlib import Path
from typing import NamedTuple

from tests.projects import ROOT

REVISION = "1e54a1f"


class Version(NamedTuple):
    """Both versions run on this environment's libraries, each with a kernel cache of its own."""

    name: str
    root: Path
    cache: Path

    @property
    def environment(self) -> dict[str, str]:
        return {"PYTHONPATH": str(self.root / "src"), "SCATTERBUF_CACHE": str(self.cache)}


def side_by_side(scratch: Path) -> tuple[Version, Version]:
    """The release and the present code. Needs a clone with its history."""
    archive = subprocess.check_output(["git", "archive", REVISION], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(scratch / REVISION, filter="data")
    return (
        Version(REVISION, scratch / REVISION, scratch / "release cache"),
        Version("now", ROOT, scratch / "cache"),
    )
