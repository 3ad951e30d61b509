"""The record of what produced a study's results."""

import hashlib
import json
import platform
import subprocess
from importlib import metadata
from pathlib import Path

from scatterbuf.study.storage.parquet import FORMAT_VERSION, Row
from scatterbuf.support.atomic import Location, write_text
from scatterbuf.support.fingerprint import PACKAGE


def write_provenance(path: Location, study: str, config: Row, methods: Row | None = None) -> None:
    """`methods` has the fingerprint of each method's code."""
    record = {
        "format_version": FORMAT_VERSION,
        "study": study,
        "seed": config["seed"],
        "config": config,
        "source_revision": source_revision(),
        "source_fingerprint": _source_digest(),
        "method_fingerprints": methods or {},
        "python": platform.python_version(),
        "platform": platform.platform(),
        "packages": dict(sorted((p.name, p.version) for p in metadata.distributions() if p.name)),
    }
    write_text(path, json.dumps(record, indent=2) + "\n")


def study_config(results: Path) -> Row | None:
    """The resolved config of the results in this folder, unless a derived target made them."""
    if not (results / "schedules").is_dir():
        return None
    return json.loads((results / "provenance.json").read_bytes())["config"]


def _source_digest() -> str:
    digest = hashlib.sha256()
    for path in sorted(PACKAGE.rglob("*.py")):
        if PACKAGE / "_workflow" not in path.parents:
            digest.update(path.relative_to(PACKAGE).as_posix().encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()[:20]


def source_revision() -> str | None:
    """The commit that a wheel was built from or a checkout is at; None for a plain copy."""
    if (recorded := PACKAGE / "REVISION").exists():
        return recorded.read_text().strip()
    checkout: Path = PACKAGE.parents[1]
    if not (checkout / ".git").exists():
        return None
    command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    try:
        return subprocess.check_output(command, cwd=checkout, text=True).strip()
    except (OSError, subprocess.CalledProcessError):
        return None
