"""One job: its script writes beside the outputs, and they are stamped and moved into place."""

import os
import runpy
import secrets
import shutil
import sys
import time
import traceback
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from scatterbuf.study.storage import stamps
from scatterbuf.study.storage.cells import Cells
from scatterbuf.study.storage.stamps import Stamp, hidden
from scatterbuf.support.atomic import write_text
from scatterbuf.support.errors import InputError

ORDERS = Path(".snakemake", "scatterbuf", "orders")


def order(output: str, recipe: Stamp) -> None:
    """Record what the latest run wants of a job, which no job of an earlier run may then undo."""
    path, wanted = ORDERS / stamps.digest(output), stamps.digest(recipe)
    if not path.exists() or path.read_text() != wanted:
        ORDERS.mkdir(parents=True, exist_ok=True)
        path.write_text(wanted)


def staging_path(output: str, token: str) -> str:
    """With the output's own name, from which a script may take the format."""
    return str(hidden(Path(output), f"{token}.partial") / Path(output).name)


@dataclass
class Job:
    script: Path
    recipe: Stamp
    outputs: dict[str, Path]
    """From where the script writes a file to where it belongs."""
    snakemake: SimpleNamespace
    """What the script sees under that name."""

    @classmethod
    def of(cls, script: Path, output: Any, **given: Any) -> "Job":
        """From Snakemake's named lists."""
        token = secrets.token_hex(4)
        staged = type(output)(output, custom_map=lambda path: staging_path(path, token))
        return cls(
            script,
            stamps.recipe(script, given["wildcards"], given["params"]),
            dict(zip(staged, map(Path, output), strict=True)),
            SimpleNamespace(output=staged, **given),
        )

    def run(self) -> bool:
        """Whether it succeeded. If not, the cause is on standard error and in the log."""
        began, cpu = time.perf_counter(), time.process_time()
        lines = [f"rule {self.snakemake.rule} {self.recipe['wildcards']}"]
        try:
            lines += self._produce()
            return True
        except InputError as error:
            message = f"error: {error}"
            for staged, path in self.outputs.items():
                message = message.replace(staged, str(path))
        except MemoryError:
            message = f"error: {lines[0]} ran out of memory; lower runs or shard_size"
        except (Exception, SystemExit):
            message = traceback.format_exc()
        finally:
            self._tidy()
            seconds, cpu = time.perf_counter() - began, time.process_time() - cpu
            self._log([*lines, f"took {seconds:.2f} s ({cpu:.2f} s of CPU){_peak_memory()}"])
        print(message, file=sys.stderr, flush=True)
        self._log([*lines, message])
        return False

    def _produce(self) -> list[str]:
        stamp = self.recipe | {"inputs": stamps.contents(self.snakemake.input)}
        self._check_order(stamp)
        if all(_still_holds(path, stamp) for path in self.outputs.values()):
            for path in self.outputs.values():
                hidden(path, "previous").replace(path)
            return [f"kept {path}, whose inputs are as before" for path in self.outputs.values()]
        for staged, path in self.outputs.items():
            for abandoned in hidden(path, "").parent.glob(f"{path.name}.*.partial"):
                shutil.rmtree(abandoned, ignore_errors=True)
            with suppress(OSError):  # writing will name the cause
                Path(staged).parent.mkdir(parents=True)
        self.snakemake.cells = Cells(stamp, self.outputs)
        runpy.run_path(str(self.script), {"snakemake": self.snakemake}, "__main__")
        self._check_order(stamp)
        for staged, path in self.outputs.items():
            stamps.put_stamp(path, stamp, at=Path(staged))
        for staged, path in self.outputs.items():
            os.replace(staged, path)  # noqa: PTH105
            hidden(path, "previous").unlink(missing_ok=True)
        return [f"wrote {path}" for path in self.outputs.values()]

    def _check_order(self, stamp: Stamp) -> None:
        first = next(iter(self.outputs.values()))
        ordered = ORDERS / stamps.digest(str(first))
        superseded = ordered.exists() and ordered.read_text() != stamps.digest(self.recipe)
        if superseded or stamp["inputs"] != stamps.contents(self.snakemake.input):
            raise InputError(
                f"{first}: its settings, code or inputs changed while the workflow ran; "
                "run it again"
            )

    def _tidy(self) -> None:
        for staged, path in self.outputs.items():
            shutil.rmtree(Path(staged).parent, ignore_errors=True)
            with suppress(OSError):
                hidden(path, "").parent.rmdir()

    def _log(self, lines: list[str]) -> None:
        for path in self.snakemake.log[:1]:
            with suppress(InputError):  # on a full disk, the job's own error matters more
                write_text(path, "\n".join(lines) + "\n")


def _still_holds(path: Path, stamp: Stamp) -> bool:
    """The provenance also names the source and libraries of the day, so it is made afresh."""
    previous = hidden(path, "previous")
    if path.name == "provenance.json" or not previous.exists():
        return False
    return stamps.difference(stamps.stored(path, at=previous).stamp, stamp) is None


def megabytes(field: str) -> int | None:
    """This process's VmRSS or its peak VmHWM, on Linux."""
    with suppress(OSError):
        status = Path("/proc/self/status").read_text()
        return int(status.partition(f"{field}:")[2].split()[0]) // 1024
    return None


def _peak_memory() -> str:
    return f" and {peak} MB" if (peak := megabytes("VmHWM")) else ""
