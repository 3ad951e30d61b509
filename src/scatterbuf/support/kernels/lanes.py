"""A row of 64 numbers as one value of a kernel, which stays in the CPU's vector registers.

Loops over so few numbers spend most of their time on getting started. Lanes take the operators
below, with a number on the right too, and these functions. Uncompiled, they are NumPy arrays.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

WIDTH = 64
Lanes = NDArray[Any]

_COMPARISONS = {
    operator.eq: "==",
    operator.lt: "<",
    operator.le: "<=",
    operator.gt: ">",
    operator.ge: ">=",
}
# The instruction for whole numbers, and that for floats.
_ARITHMETIC = {
    operator.add: ("add", "fadd"),
    operator.sub: ("sub", "fsub"),
    operator.and_: ("and_", None),
}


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
    def __init__(self, manager: Any, lanes: _Lanes) -> None:
        element = manager.lookup(lanes.dtype).get_value_type()
        super().__init__(manager, lanes, ir.VectorType(element, WIDTH))


def _as_lanes(context: Any, builder: Any, value: Any, kind: types.Type, lanes: _Lanes) -> Any:
    if kind == lanes:
        return value
    empty, index = context.get_value_type(lanes)(None), ir.IntType(32)
    first = builder.insert_element(empty, context.cast(builder, value, kind, lanes.dtype), index(0))
    return builder.shuffle_vector(first, first, ir.VectorType(index, WIDTH)(None))


def _row(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = signature.args[0]
    row = context.cast(builder, values[1], signature.args[1], types.intp)
    data = context.make_array(array)(context, builder, values[0]).data
    vector = context.get_value_type(_Lanes(array.dtype))
    return builder.gep(builder.bitcast(data, vector.as_pointer()), [row], source_etype=vector)


def _define(function: Any, typer: Callable[..., Any], *kinds: Any) -> Callable[..., Any]:
    """`typer` gives the type of the result; what this decorates emits the code."""
    type_callable(function)(lambda _: typer)
    return lower_builtin(function, *kinds)


@_define(load, lambda array, row: _Lanes(array.dtype), types.Array, types.Integer)
def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    vector = context.get_value_type(signature.return_type)
    return builder.load(_row(context, builder, signature, values), align=1, typ=vector)


@_define(store, lambda array, row, lanes: types.none, types.Array, types.Integer, _Lanes)
def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    builder.store(values[2], _row(context, builder, signature, values), align=1)
    return context.get_dummy_value()


@_define(spread, lambda number: _Lanes(number), types.Number)
def _spread(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return _as_lanes(context, builder, values[0], signature.args[0], signature.return_type)


@_define(where, lambda mask, chosen, otherwise: chosen, _Lanes, _Lanes, types.Any)
def _where(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    otherwise = _as_lanes(context, builder, values[2], signature.args[2], signature.return_type)
    return builder.select(values[0], values[1], otherwise)


@_define(anywhere, lambda mask: types.boolean, _Lanes)
def _anywhere(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    bits = ir.IntType(WIDTH)
    return builder.icmp_unsigned("!=", builder.bitcast(values[0], bits), bits(0))


def _define_operator(function: Any) -> None:
    def result(left: types.Type, right: types.Type) -> _Lanes | None:
        if not isinstance(left, _Lanes):
            return None
        return _Lanes(types.boolean) if function in _COMPARISONS else left

    @_define(function, result, _Lanes, types.Any)
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes, kind = signature.args
        left, right = values[0], _as_lanes(context, builder, values[1], kind, lanes)
        is_float = isinstance(lanes.dtype, types.Float)
        if function in _ARITHMETIC:
            return getattr(builder, _ARITHMETIC[function][is_float])(left, right)
        compare = builder.fcmp_ordered if is_float else builder.icmp_signed
        return compare(_COMPARISONS[function], left, right)


for _function in (*_COMPARISONS, *_ARITHMETIC):
    _define_operator(_function)
