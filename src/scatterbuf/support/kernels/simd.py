"""Operations on many 64-bit words at once, which Numba's loop vectoriser does not find.

They are written as LLVM vectors, which become the widest instructions that the CPU has.
"""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic
from numpy.typing import DTypeLike, NDArray

LANES = 8
"""Positions are multiples of this, so that a load can take its value from an earlier store."""
TESTED, CHANGED = 64, 24

_CACHE_LINE = 64
_WORD = ir.IntType(64)
_VECTOR = ir.VectorType(_WORD, LANES)


def aligned(rows: int, columns: int, dtype: DTypeLike = np.int64) -> NDArray[Any]:
    """An empty array of at least this size, each of whose rows starts on a cache line."""
    width = columns * np.dtype(dtype).itemsize
    width += -width % _CACHE_LINE
    memory = np.empty(rows * width + _CACHE_LINE, dtype=np.uint8)
    memory = memory[-memory.ctypes.data % _CACHE_LINE :][: rows * width]
    return memory.reshape(rows, width).view(dtype)


def repeated(builder: Any, value: Any, count: int = LANES) -> Any:
    """Emit a vector of so many copies of the value."""
    first = builder.insert_element(ir.VectorType(value.type, count)(None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), count)(None))


def _vectors(context: Any, builder: Any, signature: Any, values: Any, words: int) -> list[Any]:
    """Pointers into the array that is the first argument, from the second argument on."""
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    places = (builder.add(values[1], _WORD(offset)) for offset in range(0, words, LANES))
    return [builder.bitcast(builder.gep(data, [place]), _VECTOR.as_pointer()) for place in places]


@intrinsic
def _guards_kept(_: Any, words: Any, position: Any, amount: Any, guards: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        amounts, guards = (repeated(builder, value) for value in values[2:])
        bits = _WORD(0)
        for index, pointer in enumerate(_vectors(context, builder, signature, values, TESTED)):
            left = builder.sub(builder.load(pointer, align=8, typ=_VECTOR), amounts)
            kept = builder.icmp_unsigned("==", builder.and_(left, guards), guards)
            byte = builder.zext(builder.bitcast(kept, ir.IntType(LANES)), _WORD)
            bits = builder.or_(bits, builder.shl(byte, _WORD(index * LANES)))
        return bits

    return types.uint64(words, types.int64, types.int64, types.int64), emit


@intrinsic
def _subtract_where(_: Any, words: Any, position: Any, amount: Any, bits: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        amounts, bits = (repeated(builder, value) for value in values[2:])
        for index, pointer in enumerate(_vectors(context, builder, signature, values, CHANGED)):
            lanes = _VECTOR([1 << index * LANES + lane for lane in range(LANES)])
            chosen = builder.icmp_unsigned("!=", builder.and_(bits, lanes), _VECTOR(None))
            change = builder.select(chosen, amounts, _VECTOR(None))
            old = builder.load(pointer, align=8, typ=_VECTOR)
            builder.store(builder.sub(old, change), pointer, align=8)

    return types.void(words, types.int64, types.int64, types.int64), emit


def guards_kept(words: NDArray[np.int64], position: int, amount: int, guards: int) -> np.uint64:
    """Bit k says whether words[position + k] - amount has all the bits of `guards`."""
    kept = (words[position : position + TESTED] - amount) & guards == guards
    return np.packbits(kept, bitorder="little").view("<u8")[0]


def subtract_where(words: NDArray[np.int64], position: int, amount: int, bits: int) -> None:
    """Take the amount from words[position + k] for each bit k, which must be below CHANGED."""
    words[position : position + CHANGED] -= amount * (bits >> np.arange(CHANGED) & 1)


def lowest_bit(bits: Any) -> Any:
    return (int(bits) & -int(bits)).bit_length() - 1


if not numba.config.DISABLE_JIT:
    globals().update(
        guards_kept=_guards_kept, subtract_where=_subtract_where, lowest_bit=trailing_zeros
    )
