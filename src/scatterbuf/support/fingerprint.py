"""Digests of what source code does: blind to comments, docstrings, layout and location."""

import ast
import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

PACKAGE = Path(__file__).resolve().parents[1]
# The registry stands for all methods. So it counts only for code that takes any of them from it,
# and not for a stage, which is handed one method and that method's fingerprint.
REGISTRY = PACKAGE / "registry.py"
_TAKES_ANY_METHOD = re.compile(rb"load\(\s*(registry\.)?[A-Z]+\[")
_DATA = (".csv", ".json", ".toml", ".yaml")
_ENTRY = re.compile(r"(scatterbuf[\w.]+):\w+")


class Source(NamedTuple):
    digest: str
    files: frozenset[Path] = frozenset()
    """What it imports from scatterbuf, its own package and its folder, and data that it names."""
    libraries: frozenset[str] = frozenset()
    """The top-level names of all that it imports."""


def fingerprint(*code: str | Path) -> str:
    """Digest of these files or modules of scatterbuf, and of all that they import at any depth."""
    digests = sorted(f"{path.name} {source.digest}" for path, source in sources(*code).items())
    return hashlib.sha256("\n".join(digests).encode()).hexdigest()[:20]


def sources(*code: str | Path) -> dict[Path, Source]:
    found: dict[Path, Source] = {}
    waiting = [item if isinstance(item, Path) else module_file(item) for item in code]
    while waiting:
        if (path := waiting.pop()) not in found:
            status = path.stat()
            found[path] = _read(path, (status.st_ctime_ns, status.st_mtime_ns, status.st_size))
            waiting.extend(found[path].files)
    return found


def module_file(module: str) -> Path:
    return _file(PACKAGE.parent.joinpath(*module.split(".")))


@cache
def _read(path: Path, _version: tuple[int, ...]) -> Source:
    data = path.read_bytes()
    outline = None
    with suppress(SyntaxError, ValueError):  # whoever runs it will say so
        outline = _Outline(ast.parse(data, path)) if path.suffix == ".py" else None
    if not outline:
        return Source(hashlib.sha256(data).hexdigest())
    files = {file for level, name in outline.imports for file in _resolve(path.parent, level, name)}
    if not _TAKES_ANY_METHOD.search(data):
        files.discard(REGISTRY)
    if path.is_relative_to(PACKAGE):
        files.update(_named_files(path, outline.strings))
    return Source(
        hashlib.sha256("\0".join(outline.words).encode()).hexdigest(),
        frozenset(files),
        frozenset(name[0] for level, name in outline.imports if not level),
    )


class _Outline:
    """Like `ast.dump`, but quicker, and without the empty fields that vary between Pythons."""

    def __init__(self, tree: ast.AST) -> None:
        self.words: list[str] = []
        self.strings: set[str] = set()
        self.imports: list[tuple[int, list[str]]] = []
        self._add(tree)

    def _add(self, node: object) -> None:
        if isinstance(node, list):
            for item in node:
                if not (isinstance(item, ast.Expr) and isinstance(item.value, ast.Constant)):
                    self._add(item)
        elif isinstance(node, ast.AST):
            self._note(node)
            self.words.append(type(node).__name__)
            for field in node._fields:
                if (value := getattr(node, field, None)) is not None and value != []:
                    self.words.append(field)
                    self._add(value)
            self.words.append(")")
        else:
            self.words.append(repr(node))

    def _note(self, node: ast.AST) -> None:
        if isinstance(node, ast.Import):
            self.imports += [(0, alias.name.split(".")) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = node.module.split(".") if node.module else []
            self.imports += [(node.level, [*base, alias.name]) for alias in node.names]
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            self.strings.add(node.value)


def _named_files(source: Path, strings: set[str]) -> Iterator[Path]:
    """The modules of `module:function` strings, and the data beside the code: what it names, and
    for a subpackage all of it."""
    modules = (module_file(entry[1]) for entry in map(_ENTRY.fullmatch, strings) if entry)
    yield from filter(Path.is_file, modules)
    if source.parent == PACKAGE:
        return
    for path in source.parent.glob("[!._]*"):
        if path.suffix in _DATA and path.is_file():
            if path.name in strings or source.name == "__init__.py":
                yield path
        elif path.is_dir() and path.name in strings and not (path / "__init__.py").exists():
            yield from filter(Path.is_file, path.rglob("[!.]*"))


def _resolve(folder: Path, level: int, name: list[str]) -> list[Path]:
    """The files that an import, written in a file of this folder, runs."""
    if level:
        return _along(folder.joinpath(*[os.pardir] * (level - 1)).resolve(), name)
    if name[0] == PACKAGE.name:
        # Its __init__ imports the whole planner, but only for those who ask for a public name.
        return _along(PACKAGE, name[1:]) or [PACKAGE / "__init__.py"]
    return [file for root in _own_roots(folder, name[0]) for file in _along(root, name)]


def _along(root: Path, name: list[str]) -> list[Path]:
    files = (_file(root.joinpath(*name[: length + 1])) for length in range(len(name)))
    return list(filter(Path.is_file, files))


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
