"""Compiling a kernel without what Numba spends on each of its parts.

Numba fully optimises every function that a kernel calls and turns it into machine code, only to do
both again once it is inlined. Here a part stays LLVM IR until the kernel is whole. It does get the
cheapest passes that simplify a function: without those, kernels run up to twice as long.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from llvmlite import binding as llvm
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompilerBase, DefaultPassBuilder, Flags
from numba.core.registry import cpu_target
from numba.core.typed_passes import NopythonRewrites
from numba.core.types.misc import unliteral
from numba.core.untyped_passes import InlineClosureLikes

PYTHON_WRAPPER = "_ZN7cpython"  # how the name of a function that Python can call begins
_SKIPPED = (InlineClosureLikes, NopythonRewrites)


class Pipeline(CompilerBase):
    """Numba's passes, less those that inline closures and fuse array expressions."""

    def define_pipelines(self) -> list[Any]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [step for step in pipeline.passes if step[0] not in _SKIPPED]
        pipeline.finalize()
        return [pipeline]


class _Library(JITCodeLibrary):
    is_part = False

    def finalize(self) -> None:
        functions = self._final_module.functions
        self.is_part = not any(function.name.startswith(PYTHON_WRAPPER) for function in functions)
        super().finalize()

    def _pass_builder(self, level: int) -> Any:
        """Unrolling adds much code and little speed: loops here are short, or use SIMD."""
        options = llvm.create_pipeline_tuning_options(level)
        options.loop_vectorization = True
        options.loop_unrolling = options.loop_interleaving = options.slp_vectorization = False
        return llvm.create_pass_builder(self._codegen._tm, options)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                builder = self._pass_builder(1)
                passes = builder.getFunctionPassManager()
                passes.add_refprune_pass()
                passes.run(function, builder)
                if function.name.startswith(PYTHON_WRAPPER):  # it only unpacks the arguments
                    function.add_function_attribute("noinline")
                    function.add_function_attribute("optnone")

    def _optimize_final_module(self) -> None:
        if not self.is_part:
            builder = self._pass_builder(2)
            passes = builder.getModulePassManager()
            passes.add_refprune_pass()
            passes.run(self._final_module, builder)

    def _finalize_final_module(self) -> None:
        if self.is_part:
            self._finalize_dynamic_globals()
            self._finalized = True
        else:
            super()._finalize_final_module()

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        if self.is_part and not name.startswith(PYTHON_WRAPPER):  # wanted on its own after all
            self.is_part = False
            super()._finalize_final_module()
        return 0 if self.is_part else super().get_pointer_to_function(name)


def ignore_constants(part: Any) -> None:
    """Numba would compile the part anew for each constant that it is called with. LLVM folds
    them in anyway when it inlines."""
    typed = part.get_call_template
    part.get_call_template = lambda args, keywords: typed(tuple(map(unliteral, args)), keywords)


_DEFAULT_FLAGS = Flags().values()


def _flag_values(flags: Flags) -> dict[str, object]:
    """Type inference compares flags tens of thousands of times, each through a property."""
    return _DEFAULT_FLAGS | flags._values


@contextmanager
def whole_kernel() -> Iterator[None]:
    """For use under Numba's compiler lock."""
    codegen = cpu_target.target_context.codegen()
    if "_library_class" in vars(codegen):  # one kernel calls another
        yield
        return
    environments: dict[str, object] = {}  # a part's has no address until the kernel is whole
    codegen._library_class, codegen.set_env = _Library, environments.__setitem__
    Flags.values = _flag_values
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()
        del codegen._library_class, codegen.set_env, Flags.values
        for name, environment in environments.items():
            if codegen._engine.get_global_value_address(name):
                codegen.set_env(name, environment)
