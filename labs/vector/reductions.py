"""Operations that combine the lanes of a vector."""

import functools
import math
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types

from labs.vector.lanes import operation
from labs.vector.target import REGISTER_BYTES
from labs.vector.values import Builder, Operand, VectorType, call, pick, spread, suffix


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


@operation(lambda vector, parts: VectorType(vector.dtype, vector.lanes // parts.literal_value))
def fold(builder: Builder, vector: Operand, parts: Operand) -> Any:
    """The sum of the equal parts of a vector."""
    add = builder.fadd if vector.type.is_float else builder.add
    return _combine(builder, vector.value, builder.result.lanes, add)


@operation(lambda vector: vector.dtype)
def total(builder: Builder, vector: Operand) -> Any:
    """The sum of the lanes. Floats are added in any order, and integers wrap."""
    if not vector.type.is_float:
        folded = _narrow(builder, vector.value, builder.add)
        return call(builder, f"llvm.vector.reduce.add.{suffix(folded.type)}", folded.type.element, folded)
    folded = _narrow(builder, vector.value, builder.fadd)
    name = f"llvm.vector.reduce.fadd.{suffix(folded.type)}"
    result = call(builder, name, ir.FloatType(), ir.FloatType()(-0.0), folded)
    result.fastmath.add("reassoc")
    return result


@operation(types.int64)
def least(builder: Builder, unsigned: Operand) -> Any:
    """The least of lanes, read as unsigned."""
    folded = _narrow(builder, unsigned.value, functools.partial(_smaller, builder))
    name = f"llvm.vector.reduce.umin.{suffix(folded.type)}"
    return builder.zext(call(builder, name, folded.type.element, folded), ir.IntType(64))


@operation(types.boolean)
def any_at_most(builder: Builder, vector: Operand, limit: Operand) -> Any:
    """Whether a lane is at most `limit`. Neither may be negative, and the limit must fit in a lane."""
    register = VectorType(types.uint8, REGISTER_BYTES).viewed_as(vector.type.dtype)
    folded = _combine(builder, vector.value, register.lanes, functools.partial(_smaller, builder))
    small = builder.icmp_unsigned("<=", folded, spread(builder, limit, register))
    bits = builder.bitcast(small, ir.IntType(register.lanes))
    return builder.icmp_unsigned("!=", bits, bits.type(0))
