"""Robust project scheduling with scattered time buffers.

These names are the public Python interface; the modules below may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from scatterbuf.errors import InputError
    from scatterbuf.planner.planning import plan
    from scatterbuf.planner.reading import read_project
    from scatterbuf.planner.result import Plan

__all__ = ["InputError", "Plan", "plan", "read_project"]

_MODULES = {
    "InputError": "errors",
    "Plan": "planner.result",
    "plan": "planner.planning",
    "read_project": "planner.reading",
}


def __getattr__(name: str) -> Any:
    """Import on first use: the Snakefile and most jobs need none of these."""
    if name not in _MODULES:
        raise AttributeError(f"module 'scatterbuf' has no attribute {name!r}")
    return getattr(import_module(f"scatterbuf.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
