"""Finding, fingerprinting and importing code from outside the package."""

import hashlib
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from importlib import import_module, machinery, util
from pathlib import Path
from types import ModuleType
from typing import Any

from scatterbuf.support.errors import InputError
from scatterbuf.support.fingerprint import fingerprint

# Like libraries, the system's programs are no part of a method.
SYSTEM_FOLDERS = (Path("/bin"), Path("/usr/bin"))

loaded: set[str] = set()
"""The entries whose code has run in this process, and may have left anything behind."""
listeners: list[Callable[[str], object]] = []
"""They are told what outside code is about to do, since it may take the process down with it."""


def is_entry(text: str) -> bool:
    """Whether it has the form `file.py:function` or `module:function`."""
    source, _, function = text.rpartition(":")
    return bool(source) and function.isidentifier()


def source_of(entry: str) -> Path:
    """The file that defines the function, found without running it."""
    source = entry.rpartition(":")[0]
    if source.endswith(".py"):
        path = Path(source).expanduser().resolve()
        if not path.is_file():
            raise InputError(f"there is no file {source}; a relative path starts at {Path.cwd()}")
        return path
    spec = None
    with suppress(ImportError, ValueError):
        top, *rest = source.split(".")
        spec = machinery.PathFinder.find_spec(top, [str(Path.cwd())])
        if not (spec and spec.origin):  # a mere folder gives way to an installed module
            spec = util.find_spec(top) or spec
        for name in rest:
            folders = list(spec.submodule_search_locations or ()) if spec else []
            spec = machinery.PathFinder.find_spec(name, folders)
    if not (spec and spec.origin and spec.has_location):
        raise InputError(
            f"there is no module {source} in {Path.cwd()} or among the installed ones; "
            "to name a file, write its path with .py"
        )
    return Path(spec.origin).resolve()


def files_of(command: Sequence[str]) -> Iterator[Path]:
    """The program, and those of its arguments that name files."""
    if not (program := shutil.which(command[0])):
        raise InputError(
            f"there is no program {command[0]!r} that can be run from {Path.cwd()}; "
            "give the program and each argument as an item of the list"
        )
    if Path(program).parent not in SYSTEM_FOLDERS:
        yield Path(program)
    for argument in map(Path, command[1:]):
        with suppress(OSError, ValueError):  # too long or odd for a path
            if argument.is_file():
                yield argument


def code_digest(paths: Iterable[Path]) -> str:
    """Python files count by what they do, with their imports; any others by their bytes."""
    digest = hashlib.sha256()
    for path in paths:
        files = sorted(p for p in path.rglob("*") if p.is_file()) if path.is_dir() else [path]
        try:
            for file in (file for file in files if "__pycache__" not in file.parts):
                digest.update(fingerprint(file.resolve()).encode())
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    return digest.hexdigest()[:20]


def load_function(entry: str) -> Callable[..., Any]:
    """Its file may import from its own folder and from the working directory."""
    source, _, name = entry.rpartition(":")
    loaded.add(entry)
    # Python takes bytecode for current if the source has the same size and second.
    sys.dont_write_bytecode = True
    sys.path.insert(0, str(Path.cwd()))
    module = _run_file(source_of(entry)) if source.endswith(".py") else import_module(source)
    if not callable(function := getattr(module, name, None)):
        raise InputError(f"{source} has no function {name}")
    return function


def _run_file(path: Path) -> ModuleType:
    sys.path.insert(0, str(path.parent))
    module = ModuleType(f"scatterbuf_outside_{path.stem}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    exec(compile(path.read_bytes(), path, "exec"), vars(module))
    return module
