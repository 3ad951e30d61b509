"""Digests of source code, so that neither Numba nor Snakemake keeps a stale result."""

import ast
import hashlib
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
# The registry only lists methods. If it counted, adding one would outdate all the others.
IGNORED = {"scatterbuf.registry"}


def fingerprint(*modules: str) -> str:
    """Digest of these modules and of all that they import from this package, at any depth."""
    found: set[str] = set()
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        if module not in found and module not in IGNORED:
            found.add(module)
            waiting.extend(_imports(module))
    digest = hashlib.sha256()
    for module in sorted(found):
        digest.update(module.encode() + b"\0" + _source(module))
    return digest.hexdigest()[:20]


def _path(module: str) -> Path:
    stem = PACKAGE.parent / module.replace(".", "/")
    return stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")


@cache
def _source(module: str) -> bytes:
    return _path(module).read_bytes()


@cache
def _imports(module: str) -> frozenset[str]:
    names: set[str] = set()
    for node in ast.walk(ast.parse(_source(module), _path(module))):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            names.update([base, *(f"{base}.{alias.name}" for alias in node.names)])
    return frozenset(n for n in names if n.startswith("scatterbuf.") and _path(n).is_file())
