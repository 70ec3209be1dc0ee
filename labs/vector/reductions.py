"""Operations that combine the lanes of a vector."""

import functools
import math
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types

from labs.vector.lanes import operation
from labs.vector.target import REGISTER_BYTES
from labs.vector.values import VectorType, call, pick, spread, suffix


def _combine(builder: Any, value: Any, lanes: int, how: Callable[[Any, Any], Any]) -> Any:
    """Cut a vector into parts of `lanes`, and combine them in pairs until one is left."""
    parts = [pick(builder, value, range(at, at + lanes)) for at in range(0, value.type.count, lanes)]
    while len(parts) > 1:
        parts = [*parts[2:], how(*parts[:2])]
    return parts[0]


def _narrow(builder: Any, value: Any, how: Callable[[Any, Any], Any]) -> Any:
    """Combine down to a power of two: LLVM reduces any other number of lanes one by one."""
    return _combine(builder, value, math.gcd(value.type.count, 64), how)


def _smaller(builder: Any, left: Any, right: Any) -> Any:
    return call(builder, f"llvm.umin.{suffix(left.type)}", left.type, left, right)


@operation
def fold(_: Any, value: Any, parts: Any) -> Any:
    """The sum of the equal parts of a vector."""
    lanes = value.lanes // parts.literal_value

    def emit(_: Any, builder: Any, __: Any, values: list[Any]) -> Any:
        return _combine(builder, values[0], lanes, builder.fadd if value.is_float else builder.add)

    return VectorType(value.dtype, lanes)(value, parts), emit


@operation
def total(_: Any, value: Any) -> Any:
    """The sum of the lanes. Floats are added in any order, and integers wrap."""

    def emit(_: Any, builder: Any, __: Any, values: list[Any]) -> Any:
        if not value.is_float:
            folded = _narrow(builder, values[0], builder.add)
            return call(builder, f"llvm.vector.reduce.add.{suffix(folded.type)}", folded.type.element, folded)
        folded = _narrow(builder, values[0], builder.fadd)
        name = f"llvm.vector.reduce.fadd.{suffix(folded.type)}"
        result = call(builder, name, ir.FloatType(), ir.FloatType()(-0.0), folded)
        result.fastmath.add("reassoc")
        return result

    return value.dtype(value), emit


@operation
def least(_: Any, unsigned: Any) -> Any:
    """The least of lanes, read as unsigned."""

    def emit(_: Any, builder: Any, __: Any, values: list[Any]) -> Any:
        folded = _narrow(builder, values[0], functools.partial(_smaller, builder))
        name = f"llvm.vector.reduce.umin.{suffix(folded.type)}"
        return builder.zext(call(builder, name, folded.type.element, folded), ir.IntType(64))

    return types.int64(unsigned), emit


@operation
def any_at_most(_: Any, value: Any, limit: Any) -> Any:
    """Whether a lane is at most `limit`. Neither may be negative, and the limit must fit in a lane."""
    register = VectorType(value.dtype, 8 * REGISTER_BYTES // value.dtype.bitwidth)

    def emit(context: Any, builder: Any, _: Any, values: list[Any]) -> Any:
        folded = _combine(builder, values[0], register.lanes, functools.partial(_smaller, builder))
        small = builder.icmp_unsigned("<=", folded, spread(context, builder, values[1], limit, register))
        bits = builder.bitcast(small, ir.IntType(register.lanes))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(value, limit), emit
