"""Digests of what source code does: blind to comments, docstrings, layout and location."""

import ast
import hashlib
import os
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from scatterbuf.support.errors import InputError

PACKAGE = Path(__file__).resolve().parents[1]
# The registry only lists methods. If it counted, adding one would outdate all the others.
IGNORED = {PACKAGE / "registry.py"}


class Source(NamedTuple):
    digest: str
    files: frozenset[Path]
    """What it imports from scatterbuf, from its own package and from its own folder."""
    libraries: frozenset[str]
    """The top-level names of all that it imports."""


def fingerprint(*code: str | Path) -> str:
    """Digest of these files or modules of scatterbuf, and of all that they import at any depth."""
    digests = sorted(f"{path.name} {source.digest}" for path, source in sources(*code).items())
    return hashlib.sha256("\n".join(digests).encode()).hexdigest()[:20]


def sources(*code: str | Path) -> dict[Path, Source]:
    found: dict[Path, Source] = {}
    waiting = [item if isinstance(item, Path) else module_file(item) for item in code]
    while waiting:
        path = waiting.pop()
        if path not in found and path not in IGNORED:
            status = path.stat()
            found[path] = _read(path, (status.st_ctime_ns, status.st_mtime_ns, status.st_size))
            waiting.extend(found[path].files)
    return found


def module_file(module: str) -> Path:
    return _file(PACKAGE.parent.joinpath(*module.split(".")))


@cache
def _read(path: Path, _version: tuple[int, ...]) -> Source:
    try:
        tree = ast.parse(path.read_bytes(), path)
    except SyntaxError as error:
        raise InputError(f"{path}, line {error.lineno}: {error.msg}") from None
    words: list[str] = []
    imports: list[tuple[int, list[str]]] = []
    _describe(tree, words, imports)
    return Source(
        hashlib.sha256("\0".join(words).encode()).hexdigest(),
        frozenset(file for level, name in imports for file in _resolve(path.parent, level, *name)),
        frozenset(name[0] for level, name in imports if not level),
    )


def _describe(node: object, words: list[str], imports: list[tuple[int, list[str]]]) -> None:
    """Like `ast.dump`, but quicker, and without the empty fields that vary between Pythons."""
    if isinstance(node, list):
        for item in node:
            if not _is_remark(item):
                _describe(item, words, imports)
    elif isinstance(node, ast.AST):
        if isinstance(node, ast.Import):
            imports += [(0, alias.name.split(".")) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = node.module.split(".") if node.module else []
            imports += [(node.level, [*base, alias.name]) for alias in node.names]
        words.append(type(node).__name__)
        for field in node._fields:
            if (value := getattr(node, field, None)) is not None and value != []:
                words.append(field)
                _describe(value, words, imports)
        words.append(")")
    else:
        words.append(repr(node))


def _is_remark(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _resolve(folder: Path, level: int, *name: str) -> Iterator[Path]:
    """The files that an import, written in a file of this folder, runs."""
    if level:
        roots = [folder.joinpath(*[os.pardir] * (level - 1)).resolve()]
    elif name[0] == PACKAGE.name:
        # Its __init__ would bring in the whole planner, which it imports only on demand.
        roots, name = [PACKAGE], name[1:]
    else:
        roots = _own_roots(folder, name[0])
    for root in roots:
        for length in range(1, len(name) + 1):
            if (file := _file(root.joinpath(*name[:length]))).is_file():
                yield file


@cache
def _own_roots(folder: Path, top: str) -> list[Path]:
    """Where an author's own modules are. Installed libraries do not count as such."""
    if folder.is_relative_to(PACKAGE):
        return []
    root = folder
    while (root / "__init__.py").is_file() and root != root.parent:
        root = root.parent
    if root.name in ("site-packages", "dist-packages"):
        return [root] if folder.is_relative_to(root / top) else []
    return [folder, root, Path.cwd()]


def _file(stem: Path) -> Path:
    package = stem / "__init__.py"
    return package if package.is_file() else stem.with_name(f"{stem.name}.py")
