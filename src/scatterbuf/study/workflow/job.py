"""What every workflow script runs inside: a log, and errors without a traceback."""

import gc
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import pyarrow as pa

from scatterbuf.support.blocked_imports import hidden
from scatterbuf.support.errors import InputError


@contextmanager
def job(snakemake: Any) -> Iterator[None]:
    began = time.perf_counter()
    gc.freeze()  # spares the collector the libraries' objects, above all when Python exits
    lines = [f"rule {snakemake.rule} {dict(snakemake.wildcards.items())}"]
    try:
        yield
        lines += [f"wrote {path}" for path in snakemake.output]
    except InputError as error:
        lines.append(f"error: {error}")
        sys.exit(lines[-1])
    except Exception:
        lines.append(traceback.format_exc())
        raise
    finally:
        gc.freeze()
        lines.append(f"took {time.perf_counter() - began:.2f} s{_peak_memory()}\n")
        with suppress(OSError):  # on a full disk, the error above matters more
            Path(snakemake.log[0]).write_text("\n".join(lines), encoding="utf-8")


def _peak_memory() -> str:
    with suppress(OSError):  # Linux only
        status = Path("/proc/self/status").read_text()
        return f" and {int(status.partition('VmHWM:')[2].split()[0]) // 1024} MB"
    return ""


def skip_pandas() -> None:
    """PyArrow looks for pandas once, by an import that takes longer than most jobs' own work."""
    with hidden("pandas"):
        pa.array([0])
