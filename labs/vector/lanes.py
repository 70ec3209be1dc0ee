"""Vector operations that LLVM lowers well on every CPU. Call them from kernels only.

An `index` is one number, or a tuple with one for each axis. A negative one does not count from the end.
Only the debug mode checks it. A count of `lanes` is a constant. It may span several registers, which
unrolls the code.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic as _intrinsic

from labs.vector import debug
from labs.vector.target import FUSES, REGISTER_BYTES
from labs.vector.values import VectorType, call, common_type, comparison, pick, spread, suffix

BYTE_LANES = REGISTER_BYTES
WORD_LANES = REGISTER_BYTES // 2
FLOAT_LANES = REGISTER_BYTES // 4


def operation(definition: Any) -> Any:
    """Turn a function from argument types to a signature and an emitter into an operation."""
    return _intrinsic(prefer_literal=True)(definition)


def address(context: Any, builder: Any, signature: Any, values: list[Any], pointee: Any) -> Any:
    """Where `array[index]` is, for an operation whose first two arguments are those.

    `pointee` is the LLVM type of all that the operation may read or write there.
    """
    array_type, index_type = signature.args[:2]
    if isinstance(index_type, types.BaseTuple):
        parts = list(zip(cgutils.unpack_tuple(builder, values[1]), index_type, strict=True))
    else:
        parts = [(values[1], index_type)]
    indices = [context.cast(builder, *part, types.intp) for part in parts]
    array = context.make_array(array_type)(context, builder, values[0])
    if debug.DEBUG:
        count = context.get_abi_sizeof(getattr(pointee, "element", pointee)) * getattr(pointee, "count", 1)
        count //= context.get_abi_sizeof(context.get_data_type(array_type.dtype))
        debug.require_inside(context, builder, array, indices, context.get_constant(types.intp, count))
    pointer = cgutils.get_item_pointer(context, builder, array_type, array, indices, wraparound=False)
    return builder.bitcast(pointer, pointee.as_pointer())


@operation
def load(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    """`lanes` elements from `array[index]` on."""
    vector = VectorType(array.dtype, lanes.literal_value)

    def emit(context: Any, builder: Any, signature: Any, values: list[Any]) -> Any:
        return builder.load(address(context, builder, signature, values, vector.llvm), align=1)

    return vector(array, index, lanes), emit


@operation
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    """Write a vector from `array[index]` on, or one scalar there."""
    if isinstance(value, VectorType) and value.dtype != array.dtype:
        return None

    def emit(context: Any, builder: Any, signature: Any, values: list[Any]) -> None:
        data = values[2]
        if not isinstance(value, VectorType):
            data = context.cast(builder, data, value, array.dtype)
        builder.store(data, address(context, builder, signature, values, data.type), align=1)

    return types.none(array, index, value), emit


@operation
def item(_: Any, array: Any, index: Any) -> Any:
    """`array[index]` without the test for a negative index. An integer widens to int64."""
    result = types.int64 if isinstance(array.dtype, types.Integer) else array.dtype

    def emit(context: Any, builder: Any, signature: Any, values: list[Any]) -> Any:
        pointer = address(context, builder, signature, values, context.get_value_type(array.dtype))
        return context.cast(builder, builder.load(pointer), array.dtype, result)

    return result(array, index), emit


@operation
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start to bring `array[index]` into the cache."""

    def emit(context: Any, builder: Any, signature: Any, values: list[Any]) -> None:
        pointer = address(context, builder, signature, values, context.get_value_type(array.dtype))
        for_reading, every_cache, data = map(ir.IntType(32), (0, 3, 1))
        pointer = builder.bitcast(pointer, cgutils.voidptr_t)
        call(builder, "llvm.prefetch.p0", ir.VoidType(), pointer, for_reading, every_cache, data)

    return types.none(array, index), emit


@operation
def full(_: Any, value: Any, dtype: Any, lanes: Any) -> Any:
    vector = VectorType(dtype.instance_type, lanes.literal_value)

    def emit(context: Any, builder: Any, _: Any, values: list[Any]) -> Any:
        return spread(context, builder, values[0], value, vector)

    return vector(value, dtype, lanes), emit


@operation
def repeat(_: Any, value: Any, times: Any) -> Any:
    """Copies of a vector, end to end."""
    lanes = [*range(value.lanes)] * times.literal_value
    result = VectorType(value.dtype, len(lanes))
    return result(value, times), lambda _, builder, __, values: pick(builder, values[0], lanes)


@operation
def first_lanes(_: Any, value: Any, count: Any) -> Any:
    result = VectorType(value.dtype, count.literal_value)
    return result(value, count), lambda _, builder, __, values: pick(builder, values[0], range(result.lanes))


@operation
def reinterpret(_: Any, value: Any, dtype: Any) -> Any:
    """The same bits as lanes of another type, the lowest first."""
    lane = dtype.instance_type
    result = VectorType(lane, value.lanes * value.dtype.bitwidth // lane.bitwidth)
    return result(value, dtype), lambda _, builder, __, values: builder.bitcast(values[0], result.llvm)


@operation
def joined(_: Any, low: Any, high: Any) -> Any:
    """Two vectors of one type, end to end."""
    result = VectorType(low.dtype, 2 * low.lanes)

    def emit(_: Any, builder: Any, __: Any, values: list[Any]) -> Any:
        return pick(builder, values[0], range(result.lanes), values[1])

    return result(low, low), emit


@operation
def convert(_: Any, value: Any, dtype: Any) -> Any:
    """Change the type of each lane. A float is cut towards zero and must fit in 32 bits; integers wrap."""
    result = VectorType(dtype.instance_type, value.lanes)

    def emit(context: Any, builder: Any, _: Any, values: list[Any]) -> Any:
        data = values[0]
        if value.is_float and debug.DEBUG:
            size = call(builder, f"llvm.fabs.{suffix(data.type)}", data.type, data)
            fits = builder.fcmp_ordered("<", size, ir.Constant(data.type, 2.0**31))
            debug.require(context, builder, fits, OverflowError, "a float does not fit in 32 bits")
        if value.is_float:
            data = builder.fptosi(data, VectorType(types.int32, value.lanes).llvm)
        if result.is_float:
            return (builder.sitofp if value.is_signed else builder.uitofp)(data, result.llvm)
        if data.type.element.width >= result.dtype.bitwidth:
            return builder.trunc(data, result.llvm)
        return (builder.sext if value.is_signed or value.is_float else builder.zext)(data, result.llvm)

    return result(value, dtype), emit


@operation
def where(_: Any, mask: Any, chosen: Any, other: Any) -> Any:
    vector = common_type(chosen, other)
    assert vector is not None

    def emit(context: Any, builder: Any, _: Any, values: list[Any]) -> Any:
        first = spread(context, builder, values[1], chosen, vector)
        return builder.select(values[0], first, spread(context, builder, values[2], other, vector))

    return vector(mask, chosen, other), emit


def _extreme(symbol: str) -> Any:
    def extreme(_: Any, left: Any, right: Any) -> Any:
        def emit(context: Any, builder: Any, _: Any, values: list[Any]) -> Any:
            other = spread(context, builder, values[1], right, left)
            return builder.select(comparison(symbol)(builder, left, values[0], other), values[0], other)

        return left(left, right), emit

    return operation(extreme)


def _each_lane(name: str) -> Any:
    def function(_: Any, value: Any) -> Any:
        def emit(_: Any, builder: Any, __: Any, values: list[Any]) -> Any:
            return call(builder, f"llvm.{name}.{suffix(value.llvm)}", value.llvm, values[0])

        return value(value), emit

    return operation(function)


# Where the first operand is NaN, these give the second.
minimum = _extreme("<")
maximum = _extreme(">")
absolute = _each_lane("fabs")
square_root = _each_lane("sqrt")
nearest = _each_lane("rint")
count_lane_bits = _each_lane("ctpop")


def _with_product(negated: bool) -> Any:
    def function(_: Any, total: Any, left: Any, right: Any) -> Any:
        def emit(_: Any, builder: Any, __: Any, values: list[Any]) -> Any:
            factors = builder.fneg(values[1]) if negated else values[1], values[2]
            if FUSES:
                return call(builder, f"llvm.fma.{suffix(total.llvm)}", total.llvm, *factors, values[0])
            return builder.fadd(values[0], builder.fmul(*factors))

        return total(total, left, right), emit

    return operation(function)


# total ± left · right, with one rounding where the CPU can. LLVM is never left to choose what it fuses,
# since a witness must not depend on its choice.
plus_product = _with_product(negated=False)
minus_product = _with_product(negated=True)


@operation
def add_saturated(_: Any, left: Any, right: Any) -> Any:
    """The sum of integer lanes, held within their range."""

    def emit(context: Any, builder: Any, _: Any, values: list[Any]) -> Any:
        other = spread(context, builder, values[1], right, left)
        name = f"llvm.{'s' if left.is_signed else 'u'}add.sat.{suffix(left.llvm)}"
        return call(builder, name, left.llvm, values[0], other)

    return left(left, right), emit


@operation
def square_high(_: Any, words: Any) -> Any:
    """⌊x² / 2¹⁶⌋ of int16 lanes."""
    wide = VectorType(types.int32, words.lanes).llvm

    def emit(_: Any, builder: Any, __: Any, values: list[Any]) -> Any:
        x = builder.sext(values[0], wide)
        return builder.trunc(builder.lshr(builder.mul(x, x), ir.Constant(wide, 16)), words.llvm)

    return words(words), emit


@operation
def to_bits(_: Any, mask: Any) -> Any:
    """A comparison of at most 64 lanes as a number: lane i is bit i."""

    def emit(_: Any, builder: Any, __: Any, values: list[Any]) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(mask.lanes)), ir.IntType(64))

    return types.int64(mask), emit


@operation
def count_bits(_: Any, number: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, values: builder.ctpop(values[0])


@operation
def lowest_bit(_: Any, number: Any) -> Any:
    """The index of the lowest set bit, or 64."""
    return types.int64(types.int64), lambda _, builder, __, values: builder.cttz(values[0], cgutils.false_bit)


@operation
def without_lowest_bit(_: Any, number: Any) -> Any:
    """x & (x − 1), for all 64 bits: numba's own subtraction must not overflow."""

    def emit(_: Any, builder: Any, __: Any, values: list[Any]) -> Any:
        return builder.and_(values[0], builder.sub(values[0], values[0].type(1)))

    return types.int64(types.int64), emit


@operation
def reverse_bits(_: Any, number: Any, count: Any) -> Any:
    """The lowest `count` bits of a number, in reverse order."""

    def emit(_: Any, builder: Any, __: Any, values: list[Any]) -> Any:
        return builder.lshr(builder.bitreverse(values[0]), builder.sub(values[1].type(64), values[1]))

    return types.int64(types.int64, types.int64), emit
