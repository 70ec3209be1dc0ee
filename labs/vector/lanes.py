"""Vector operations that LLVM lowers well on every CPU. Call them from kernels only.

An `index` is one number, or a tuple with one for each axis. A negative one does not count from the end.
Only the debug mode checks it. A count of `lanes` is a constant. It may span several registers, which
unrolls the code.
"""

import functools
import inspect
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils, errors
from numba.extending import intrinsic

from labs.vector import debug
from labs.vector.target import FUSES, REGISTER_BYTES
from labs.vector.values import (
    Builder,
    Operand,
    VectorType,
    call,
    common_type,
    comparison,
    pick,
    spread,
    suffix,
)

BYTE_LANES = REGISTER_BYTES
WORD_LANES = REGISTER_BYTES // 2
FLOAT_LANES = REGISTER_BYTES // 4


def operation(result: Any) -> Callable[[Callable[..., Any]], Any]:
    """Make an operation of a function that emits code, given a `Builder` and its arguments as `Operand`s.

    `result` is the type that it returns, or a whole signature, to which the arguments are then cast.
    If that depends on the types of the arguments, give a function of those.
    """

    def define(emit: Callable[..., Any]) -> Any:
        def lower(context: Any, llvm: Any, signature: Any, values: list[Any]) -> Any:
            return emit(Builder(llvm, context, signature.return_type), *map(Operand, signature.args, values))

        @functools.wraps(emit)
        def typed(_: Any, *arguments: Any) -> Any:
            given = result(*arguments) if inspect.isfunction(result) else result
            return (given(*arguments) if isinstance(given, types.Type) else given), lower

        return intrinsic(prefer_literal=True)(typed)

    return define


def like_first(first: Any, *_: Any) -> Any:
    return first


def address(builder: Builder, array: Operand, index: Operand, pointee: Any) -> Any:
    """Where `array[index]` is. `pointee` is the LLVM type of all that may be read or written there."""
    context, parts = builder.context, [index]
    if isinstance(index.type, types.BaseTuple):
        parts = list(map(Operand, index.type, cgutils.unpack_tuple(builder, index.value)))
    indices = [builder.cast(part, types.intp) for part in parts]
    fields = context.make_array(array.type)(context, builder, array.value)
    if debug.DEBUG:
        count = context.get_abi_sizeof(getattr(pointee, "element", pointee)) * getattr(pointee, "count", 1)
        count //= context.get_abi_sizeof(context.get_data_type(array.type.dtype))
        debug.require_inside(builder, fields, indices, context.get_constant(types.intp, count))
    pointer = cgutils.get_item_pointer(context, builder, array.type, fields, indices, wraparound=False)
    return builder.bitcast(pointer, pointee.as_pointer())


@operation(lambda array, index, lanes: VectorType(array.dtype, lanes.literal_value))
def load(builder: Builder, array: Operand, index: Operand, lanes: Operand) -> Any:
    """`lanes` elements from `array[index]` on."""
    return builder.load(address(builder, array, index, builder.result.llvm), align=1)


@operation(types.none)
def store(builder: Builder, array: Operand, index: Operand, stored: Operand) -> None:
    """Write a vector from `array[index]` on, or one scalar there."""
    is_vector = isinstance(stored.type, VectorType)
    if is_vector and stored.type.dtype != array.type.dtype:
        raise errors.TypingError(f"cannot store {stored.type} in {array.type}")
    data = stored.value if is_vector else builder.cast(stored, array.type.dtype)
    builder.store(data, address(builder, array, index, data.type), align=1)


@operation(lambda array, index: types.int64 if isinstance(array.dtype, types.Integer) else array.dtype)
def item(builder: Builder, array: Operand, index: Operand) -> Any:
    """`array[index]` without the test for a negative index. An integer widens to int64."""
    pointer = address(builder, array, index, builder.context.get_value_type(array.type.dtype))
    return builder.cast(Operand(array.type.dtype, builder.load(pointer)), builder.result)


@operation(types.none)
def prefetch(builder: Builder, array: Operand, index: Operand) -> None:
    """Start to bring `array[index]` into the cache."""
    pointer = address(builder, array, index, builder.context.get_value_type(array.type.dtype))
    for_reading, every_cache, data = map(ir.IntType(32), (0, 3, 1))
    pointer = builder.bitcast(pointer, cgutils.voidptr_t)
    call(builder, "llvm.prefetch.p0", ir.VoidType(), pointer, for_reading, every_cache, data)


@operation(lambda scalar, dtype, lanes: VectorType(dtype.instance_type, lanes.literal_value))
def full(builder: Builder, scalar: Operand, dtype: Operand, lanes: Operand) -> Any:
    return spread(builder, scalar, builder.result)


@operation(lambda vector, times: VectorType(vector.dtype, vector.lanes * times.literal_value))
def repeat(builder: Builder, vector: Operand, times: Operand) -> Any:
    """Copies of a vector, end to end."""
    return pick(builder, vector.value, [*range(vector.type.lanes)] * times.type.literal_value)


@operation(lambda vector, count: VectorType(vector.dtype, count.literal_value))
def first_lanes(builder: Builder, vector: Operand, count: Operand) -> Any:
    return pick(builder, vector.value, range(builder.result.lanes))


@operation(lambda vector, dtype: vector.viewed_as(dtype.instance_type))
def reinterpret(builder: Builder, vector: Operand, dtype: Operand) -> Any:
    """The same bits as lanes of another type, the lowest first."""
    return builder.bitcast(vector.value, builder.result.llvm)


@operation(lambda low, high: VectorType(low.dtype, 2 * low.lanes)(low, low))
def joined(builder: Builder, low: Operand, high: Operand) -> Any:
    """Two vectors of one type, end to end."""
    return pick(builder, low.value, range(builder.result.lanes), high.value)


@operation(lambda vector, dtype: VectorType(dtype.instance_type, vector.lanes))
def convert(builder: Builder, vector: Operand, dtype: Operand) -> Any:
    """Change the type of each lane. A float is cut towards zero and must fit in 32 bits; integers wrap."""
    given, data, result = vector.type, vector.value, builder.result
    if given.is_float and debug.DEBUG:
        size = call(builder, f"llvm.fabs.{suffix(data.type)}", data.type, data)
        fits = builder.fcmp_ordered("<", size, ir.Constant(data.type, 2.0**31))
        debug.require(builder, fits, OverflowError, "a float does not fit in 32 bits")
    if given.is_float:
        data = builder.fptosi(data, VectorType(types.int32, given.lanes).llvm)
    if result.is_float:
        return (builder.sitofp if given.is_signed else builder.uitofp)(data, result.llvm)
    if data.type.element.width >= result.dtype.bitwidth:
        return builder.trunc(data, result.llvm)
    return (builder.sext if given.is_signed or given.is_float else builder.zext)(data, result.llvm)


@operation(lambda mask, chosen, other: common_type(chosen, other))
def where(builder: Builder, mask: Operand, chosen: Operand, other: Operand) -> Any:
    vector = builder.result
    return builder.select(mask.value, spread(builder, chosen, vector), spread(builder, other, vector))


def _extreme(symbol: str) -> Any:
    @operation(like_first)
    def extreme(builder: Builder, left: Operand, right: Operand) -> Any:
        other = spread(builder, right, left.type)
        return builder.select(comparison(symbol)(builder, left.type, left.value, other), left.value, other)

    return extreme


def _each_lane(name: str) -> Any:
    @operation(like_first)
    def function(builder: Builder, vector: Operand) -> Any:
        return call(builder, f"llvm.{name}.{suffix(vector.type.llvm)}", vector.type.llvm, vector.value)

    return function


# Where the first operand is NaN, these give the second.
minimum = _extreme("<")
maximum = _extreme(">")
absolute = _each_lane("fabs")
square_root = _each_lane("sqrt")
nearest = _each_lane("rint")
count_lane_bits = _each_lane("ctpop")


def _with_product(negated: bool) -> Any:
    @operation(like_first)
    def function(builder: Builder, total: Operand, left: Operand, right: Operand) -> Any:
        factors = builder.fneg(left.value) if negated else left.value, right.value
        if FUSES:
            return call(
                builder, f"llvm.fma.{suffix(total.type.llvm)}", total.type.llvm, *factors, total.value
            )
        return builder.fadd(total.value, builder.fmul(*factors))

    return function


# total ± left · right, with one rounding where the CPU can. LLVM is never left to choose what it fuses,
# since a witness must not depend on its choice.
plus_product = _with_product(negated=False)
minus_product = _with_product(negated=True)


@operation(like_first)
def add_saturated(builder: Builder, left: Operand, right: Operand) -> Any:
    """The sum of integer lanes, held within their range."""
    name = f"llvm.{'s' if left.type.is_signed else 'u'}add.sat.{suffix(left.type.llvm)}"
    return call(builder, name, left.type.llvm, left.value, spread(builder, right, left.type))


@operation(like_first)
def square_high(builder: Builder, words: Operand) -> Any:
    """⌊x² / 2¹⁶⌋ of int16 lanes."""
    wide = VectorType(types.int32, words.type.lanes).llvm
    x = builder.sext(words.value, wide)
    return builder.trunc(builder.lshr(builder.mul(x, x), ir.Constant(wide, 16)), words.type.llvm)


@operation(types.int64)
def to_bits(builder: Builder, mask: Operand) -> Any:
    """A comparison of at most 64 lanes as a number: lane i is bit i."""
    return builder.zext(builder.bitcast(mask.value, ir.IntType(mask.type.lanes)), ir.IntType(64))


@operation(types.int64(types.int64))
def count_bits(builder: Builder, number: Operand) -> Any:
    return builder.ctpop(number.value)


@operation(types.int64(types.int64))
def lowest_bit(builder: Builder, number: Operand) -> Any:
    """The index of the lowest set bit, or 64."""
    return builder.cttz(number.value, cgutils.false_bit)


@operation(types.int64(types.int64))
def without_lowest_bit(builder: Builder, number: Operand) -> Any:
    """x & (x − 1), for all 64 bits: numba's own subtraction must not overflow."""
    return builder.and_(number.value, builder.sub(number.value, ir.IntType(64)(1)))


@operation(types.int64(types.int64, types.int64))
def reverse_bits(builder: Builder, number: Operand, count: Operand) -> Any:
    """The lowest `count` bits of a number, in reverse order."""
    return builder.lshr(builder.bitreverse(number.value), builder.sub(ir.IntType(64)(64), count.value))
