"""A vector type for numba. Operators work lane by lane, and a scalar operand fills every lane.

Integer lanes wrap around. Floats are rounded after each operator, and are never fused or reordered.
"""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, models, register_model

Vector: TypeAlias = Any
"""Annotates a kernel's vector: it exists in compiled code only."""


class VectorType(types.Type):
    def __init__(self, dtype: Any, lanes: int) -> None:
        self.dtype, self.lanes = dtype, lanes
        super().__init__(f"{dtype}x{lanes}")

    @property
    def is_float(self) -> bool:
        return isinstance(self.dtype, types.Float)

    @property
    def is_signed(self) -> bool:
        return bool(getattr(self.dtype, "signed", False))

    @property
    def llvm(self) -> Any:
        bits = getattr(self.dtype, "bitwidth", 1)
        return ir.VectorType(ir.FloatType() if self.is_float else ir.IntType(bits), self.lanes)

    def viewed_as(self, dtype: Any) -> "VectorType":
        return VectorType(dtype, self.lanes * self.dtype.bitwidth // dtype.bitwidth)


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: VectorType) -> None:
        super().__init__(manager, vector, vector.llvm)


class Operand(NamedTuple):
    """An argument of an operation: numba's type, and LLVM's value."""

    type: Any
    value: Any


@dataclass
class Builder:
    """llvmlite's builder, with numba's context and the type of the operation's result."""

    llvm: Any
    context: Any
    result: Any

    def __getattr__(self, name: str) -> Any:
        return getattr(self.llvm, name)

    def cast(self, operand: Operand, to: Any) -> Any:
        return self.context.cast(self.llvm, operand.value, operand.type, to)


def pick(builder: Any, value: Any, lanes: Sequence[int], second: Any = None) -> Any:
    """The given lanes of `value`, numbered on into `second`."""
    indices = ir.Constant(ir.VectorType(ir.IntType(32), len(lanes)), list(lanes))
    return builder.shuffle_vector(value, value if second is None else second, indices)


def spread(builder: Builder, operand: Operand, vector: VectorType) -> Any:
    """An operand as a vector: itself, or a scalar in every lane."""
    if isinstance(operand.type, VectorType):
        return operand.value
    scalar = builder.cast(operand, vector.dtype)
    first = builder.insert_element(ir.Constant(vector.llvm, None), scalar, ir.IntType(32)(0))
    return pick(builder, first, [0] * vector.lanes)


def call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    shape = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, shape, name), arguments)


def suffix(llvm_vector: Any) -> str:
    """How the name of an LLVM intrinsic spells this vector type."""
    return f"v{llvm_vector.count}{llvm_vector.element.intrinsic_name}"


def common_type(*operands: Any) -> VectorType | None:
    """The one vector type among the operands, if the others are scalars."""
    vectors = {operand for operand in operands if not isinstance(operand, types.Number)}
    found = vectors.pop() if len(vectors) == 1 else None
    return found if isinstance(found, VectorType) else None


Emitter = Callable[[Any, VectorType, Any, Any], Any]


def _define(function: Any, emit: Emitter, compares: bool = False) -> None:
    class Template(AbstractTemplate):
        def generic(self, operands: tuple[Any, ...], _: Any) -> Any:
            vector = common_type(*operands)
            if vector is None:
                return None
            return (VectorType(types.boolean, vector.lanes) if compares else vector)(*operands)

    def lower(context: Any, llvm: Any, signature: Any, values: list[Any]) -> Any:
        builder, vector = Builder(llvm, context, signature.return_type), common_type(*signature.args)
        assert vector is not None
        left, right = map(Operand, signature.args, values)
        return emit(builder, vector, spread(builder, left, vector), spread(builder, right, vector))

    infer_global(function)(Template)
    for operands in (VectorType, VectorType), (VectorType, types.Number), (types.Number, VectorType):
        lower_builtin(function, *operands)(lower)


def _arithmetic(integer: str, floating: str = "") -> Emitter:
    def emit(builder: Any, vector: VectorType, left: Any, right: Any) -> Any:
        return getattr(builder, floating if vector.is_float else integer)(left, right)

    return emit


def _shift_right(builder: Any, vector: VectorType, left: Any, right: Any) -> Any:
    return builder.ashr(left, right) if vector.is_signed else builder.lshr(left, right)


def _divide_unsigned(builder: Any, vector: VectorType, left: Any, right: Any) -> Any:
    assert not vector.is_float and not vector.is_signed
    return builder.udiv(left, right)


def comparison(symbol: str) -> Emitter:
    def emit(builder: Any, vector: VectorType, left: Any, right: Any) -> Any:
        if vector.is_float:
            return builder.fcmp_ordered(symbol, left, right)
        return (builder.icmp_signed if vector.is_signed else builder.icmp_unsigned)(symbol, left, right)

    return emit


for _name, _emit in {
    "add": _arithmetic("add", "fadd"),
    "sub": _arithmetic("sub", "fsub"),
    "mul": _arithmetic("mul", "fmul"),
    "truediv": _arithmetic("", "fdiv"),
    "floordiv": _divide_unsigned,
    "and": _arithmetic("and_"),
    "or": _arithmetic("or_"),
    "xor": _arithmetic("xor"),
    "lshift": _arithmetic("shl"),
    "rshift": _shift_right,
}.items():
    _define(getattr(operator, f"__{_name}__"), _emit)
    _define(getattr(operator, f"__i{_name}__"), _emit)
for _name, _symbol in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
    _define(getattr(operator, _name), comparison(_symbol), compares=True)
