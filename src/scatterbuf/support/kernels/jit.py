"""Numba decorators with a cache that is safe to share.

Numba's own cache misses edits to a callee in another file, wants a writable install, and lets
every process compile at once. Here compiled code is filed under the CPU and the fingerprint of
the source, outside the install, and one process compiles while the others wait.

Its public hook, NUMBA_CACHE_LOCATOR_CLASSES, does not serve: it would move the caches of all code
in the process, and has no say in locking or in damaged files.
"""

import atexit
import hashlib
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from subprocess import DEVNULL, Popen
from typing import Any, TypeVar

import numba
from filelock import FileLock
from numba.core import caching
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys

from scatterbuf.support.blocked_imports import hidden
from scatterbuf.support.cache_folder import user_cache
from scatterbuf.support.fingerprint import fingerprint
from scatterbuf.support.kernels.quick_compile import Pipeline, ignore_constants, whole_kernel

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "pipeline_class": Pipeline}

# Taken when a module is imported: by the time it is compiled, its file may have been edited.
_fingerprint = cache(fingerprint)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the code on disk."""
    dispatcher = numba.njit(function, **_OPTIONS)
    if numba.config.DISABLE_JIT:
        return dispatcher
    compile_now = dispatcher.compile
    _fingerprint(_file(function))

    def compile_once(signature: Any) -> Any:
        with global_compiler_lock, _lock(_lock_file(function)), whole_kernel():
            dispatcher._cache = _Cache(function)
            return compile_now(signature)

    dispatcher.compile = compile_once
    return dispatcher


def inner(function: Function) -> Function:
    """Compile a part of a kernel. It may not allocate, and so pays for no reference counts."""
    return _compile_inner(function)


def summing(function: Function) -> Function:
    """Like `inner`, but sums may be reordered, which lets a loop over runs use SIMD."""
    return _compile_inner(function, fastmath={"reassoc", "nsz"})


def _compile_inner(function: Function, **options: Any) -> Function:
    _fingerprint(_file(function))
    dispatcher = numba.njit(
        function, _nrt=False, forceinline=True, no_cpython_wrapper=True, **_OPTIONS, **options
    )
    if not numba.config.DISABLE_JIT:
        ignore_constants(dispatcher)
    return dispatcher


def compile_meanwhile(needed: Any, rehearsal: Callable[[], object]) -> None:
    """If the kernel `needed` is not compiled yet, have another core run the module-level function
    `rehearsal`, which calls it. Whoever comes to a kernel first compiles it for both."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    if numba.config.DISABLE_JIT or needed.signatures or cores < 2:
        return
    lock = _lock_file(needed.py_func)
    if not any(lock.parent.glob(f"*.{lock.stem}-*.nbi")):
        module, name = rehearsal.__module__, rehearsal.__name__
        code = f"import sys; sys.path[:] = {sys.path!r}; import {module}; {module}.{name}()"
        with suppress(OSError):
            lock.parent.mkdir(parents=True, exist_ok=True)
            helper = Popen([sys.executable, "-c", code], stdout=DEVNULL, stderr=DEVNULL)
            atexit.register(helper.wait)
            atexit.register(helper.kill)


@cache
def _start_compiler() -> None:
    """Numba probes for BLAS, which no kernel uses, by an import that takes a fifth of a job."""
    with hidden("scipy.linalg"):
        cpu_target.target_context.refresh()


def _file(function: Callable[..., Any]) -> Path:
    return Path(function.__code__.co_filename).resolve()


def _lock_file(function: Callable[..., Any]) -> Path:
    return _folder(_file(function)) / f"{function.__name__}.lock"


@cache
def _folder(source: Path) -> Path:
    root = Path(os.environ.get("SCATTERBUF_CACHE") or user_cache() / "scatterbuf")
    machine = (cpu_target.target_context.codegen().magic_tuple(), numba.__version__, sys.version)
    return root / hashlib.sha256(repr(machine).encode()).hexdigest()[:12] / _fingerprint(source)


@contextmanager
def _lock(path: Path) -> Iterator[None]:
    with ExitStack() as held:
        # Without a lock (read-only disk, no flock) processes compile side by side: slow, but safe.
        with suppress(OSError, NotImplementedError):
            path.parent.mkdir(parents=True, exist_ok=True)
            held.enter_context(FileLock(path))
        yield


class _Locator(caching._CacheLocator):
    def __init__(self, function: Callable[..., Any]) -> None:
        self.folder = _folder(_file(function))

    @classmethod
    def from_function(cls, py_func: Callable[..., Any], py_file: str) -> "_Locator":
        return cls(py_func)

    def get_cache_path(self) -> str:
        return str(self.folder)

    def get_source_stamp(self) -> str:
        return self.folder.name

    def get_disambiguator(self) -> str:
        return "kernel"


class _Files(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)


class _Cache(caching.FunctionCache):
    """A damaged or unwritable cache costs a compilation and nothing else."""

    _impl_class = _Files

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        """Without the bytecode, which a docstring changes. The folder stands for the source."""
        *key, (_, closure) = super()._index_key(sig, codegen)
        return *key, closure

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Finished code needs the runtime alone, and none of what Numba imports to compile."""
        rtsys.initialize(target_context)
        try:
            if found := self._load_overload(sig, target_context):
                return found
        except Exception:  # unpickling damaged bytes can raise anything
            with suppress(OSError):
                self.flush()
        _start_compiler()
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)
