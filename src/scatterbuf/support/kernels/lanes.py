"""A row of 64 numbers as one value of a kernel, which stays in the CPU's vector registers.

Loops over so few numbers spend most of their time on getting started. Lanes take the operators
below, with a number on the right too, and these functions. Uncompiled, they are NumPy arrays.
"""

import operator
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

from scatterbuf.support.kernels.simd import repeated

WIDTH = 64
Lanes = NDArray[Any]

_COMPARISONS = {
    operator.eq: "==",
    operator.lt: "<",
    operator.le: "<=",
    operator.gt: ">",
    operator.ge: ">=",
}
_ARITHMETIC = {operator.add: "add", operator.sub: "sub", operator.and_: "and_"}


def load(array: NDArray[Any], row: int) -> Lanes:
    """The array is contiguous, with WIDTH columns."""
    return array[row].copy()


def store(array: NDArray[Any], row: int, lanes: Lanes) -> None:
    array[row] = lanes


def spread(number: Any) -> Lanes:
    return np.full(WIDTH, number)


def where(mask: Lanes, chosen: Lanes, otherwise: Any) -> Lanes:
    return np.where(mask, chosen, otherwise)


def anywhere(mask: Lanes) -> bool:
    return bool(mask.any())


class _Lanes(types.Type):
    def __init__(self, dtype: types.Type) -> None:
        self.dtype = dtype
        super().__init__(f"lanes({dtype})")


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    """Vectors of one register each. LLVM would split a wider one itself, but pack its masks into
    bytes and out again at every step, unless the CPU has AVX-512."""

    def __init__(self, manager: Any, lanes: _Lanes) -> None:
        features = cpu_target.target_context.codegen().magic_tuple()[2].split(",")
        count = 16 if "+avx512f" in features else 8 if "+avx2" in features else 4
        vector = ir.VectorType(manager.lookup(lanes.dtype).get_value_type(), count)
        super().__init__(manager, lanes, ir.ArrayType(vector, WIDTH // count))


class _Emitter:
    """One call of an operation on lanes."""

    def __init__(self, context: Any, builder: Any, signature: Any, values: Any) -> None:
        self.context, self.builder, self.signature = context, builder, signature
        self.arguments = list(zip(values, signature.args, strict=True))

    def vectors(self, argument: int, like: _Lanes | None = None) -> list[Any]:
        """A number is repeated, as lanes `like` these."""
        builder, (value, kind) = self.builder, self.arguments[argument]
        if isinstance(kind, _Lanes):
            return [builder.extract_value(value, index) for index in range(value.type.count)]
        assert like
        whole = self.context.get_value_type(like)
        number = self.context.cast(builder, value, kind, like.dtype)
        return [repeated(builder, number, whole.element.count)] * whole.count

    def row(self) -> list[Any]:
        """The addresses of the vectors in the row that the first two arguments name."""
        context, builder, (array, kind) = self.context, self.builder, self.arguments[0]
        whole = context.get_value_type(_Lanes(kind.dtype))
        rows = builder.bitcast(
            context.make_array(kind)(context, builder, array).data, whole.as_pointer()
        )
        row = context.cast(builder, *self.arguments[1], types.intp)
        return [builder.gep(rows, [row, row.type(index)]) for index in range(whole.count)]


def _define(function: Any, typer: Callable[..., Any], *kinds: Any) -> Callable[..., Any]:
    """`typer` gives the type of the result; what this decorates emits its vectors."""

    def decorate(emit: Callable[[_Emitter], Any]) -> None:
        type_callable(function)(lambda _: typer)

        @lower_builtin(function, *kinds)
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            result = emit(_Emitter(context, builder, signature, values))
            is_lanes = isinstance(signature.return_type, _Lanes)
            return cgutils.pack_array(builder, list(result)) if is_lanes else result

    return decorate


@_define(load, lambda array, row: _Lanes(array.dtype), types.Array, types.Integer)
def _load(call: _Emitter) -> Any:
    return (call.builder.load(address, align=1) for address in call.row())


@_define(store, lambda array, row, lanes: types.none, types.Array, types.Integer, _Lanes)
def _store(call: _Emitter) -> Any:
    for vector, address in zip(call.vectors(2), call.row(), strict=True):
        call.builder.store(vector, address, align=1)
    return call.context.get_dummy_value()


@_define(spread, lambda number: _Lanes(number), types.Number)
def _spread(call: _Emitter) -> Any:
    return call.vectors(0, call.signature.return_type)


@_define(where, lambda mask, chosen, otherwise: chosen, _Lanes, _Lanes, types.Any)
def _where(call: _Emitter) -> Any:
    otherwise = call.vectors(2, call.signature.return_type)
    return map(call.builder.select, call.vectors(0), call.vectors(1), otherwise)


@_define(anywhere, lambda mask: types.boolean, _Lanes)
def _anywhere(call: _Emitter) -> Any:
    mask = reduce(call.builder.or_, call.vectors(0))
    bits = ir.IntType(mask.type.count)
    return call.builder.icmp_unsigned("!=", call.builder.bitcast(mask, bits), bits(0))


def _define_operator(function: Any) -> None:
    def result(left: types.Type, right: types.Type) -> _Lanes | None:
        if not isinstance(left, _Lanes):
            return None
        return _Lanes(types.boolean) if function in _COMPARISONS else left

    @_define(function, result, _Lanes, types.Any)
    def emit(call: _Emitter) -> Any:
        lanes = call.signature.args[0]
        is_float = isinstance(lanes.dtype, types.Float)
        if function in _ARITHMETIC:
            instruction = getattr(call.builder, "f" * is_float + _ARITHMETIC[function])
        else:
            compare = call.builder.fcmp_ordered if is_float else call.builder.icmp_signed
            instruction = partial(compare, _COMPARISONS[function])
        return map(instruction, call.vectors(0), call.vectors(1, lanes))


for _function in (*_COMPARISONS, *_ARITHMETIC):
    _define_operator(_function)
