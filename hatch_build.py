"""Build hook: the wheel carries the workflow, and every archive its source revision."""

import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

WORKFLOW = ("CITATION.cff", "Snakefile", "config", "profiles", "workflow")


class WorkflowHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        if version == "editable":
            return
        included = build_data["force_include"]
        package = "src/scatterbuf"
        if self.target_name == "wheel":
            package = "scatterbuf"
            included.update({name: f"scatterbuf/_workflow/{name}" for name in WORKFLOW})
        if Path(self.root, ".git").exists():
            command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
            revision = Path(self.scratch.name, "REVISION")
            revision.write_bytes(subprocess.check_output(command, cwd=self.root))
            included[str(revision)] = f"{package}/REVISION"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
