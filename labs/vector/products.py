"""A matrix of unsigned bytes times a vector of signed bytes, in the layout that the CPU multiplies best.

An instruction multiplies a few neighbouring columns at once: four with VNNI, and two without. The sums then
have 32 or 16 bits, and wrap. No two neighbouring products may add up to more than 16 bits hold, since AVX2
would saturate there.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from labs.vector import debug, target
from labs.vector.lanes import address, operation
from labs.vector.memory import Array, aligned
from labs.vector.values import Builder, Operand, VectorType, call, pick, spread

MATRIX_ROWS = 16

_HAS_VNNI = target.NAME == "avx512" and target.has("avx512vnni")
COLUMNS_AT_ONCE = 4 if _HAS_VNNI or target.NAME == "wide" else 2
"""A matrix has a multiple of this many columns."""
Sum: Any = np.int32 if COLUMNS_AT_ONCE == 4 else np.int16

_WORD = ir.IntType(32)
_BYTES = ir.VectorType(ir.IntType(8), MATRIX_ROWS * COLUMNS_AT_ONCE)


def as_matrices(rows: Array) -> Array:
    """[matrix, byte]. Each `MATRIX_ROWS` rows of unsigned bytes, as `plus_matrix_product` takes them."""
    groups = np.ascontiguousarray(rows).view(Sum).reshape(len(rows) // MATRIX_ROWS, MATRIX_ROWS, -1)
    return aligned(groups.transpose(0, 2, 1), Sum).reshape(len(groups), -1).view(np.uint8)


@operation(types.none)
def store_factor(builder: Builder, words: Operand, index: Operand, signed: Operand) -> None:
    """Write a vector of signed bytes as int32 words, one for each `COLUMNS_AT_ONCE` of them."""
    # A CPU spreads a word over a register as it loads it, which it cannot do with two bytes.
    firsts = range(0, signed.type.lanes, COLUMNS_AT_ONCE)
    lanes = [at + byte % COLUMNS_AT_ONCE for at in firsts for byte in range(4)]
    data = builder.bitcast(pick(builder, signed.value, lanes), ir.VectorType(_WORD, len(firsts)))
    builder.store(data, address(builder, words, index, data.type), align=1)


def _plus_group(builder: Builder, sums: Any, unsigned: Any, signed: Any) -> Any:
    wide = ir.VectorType(_WORD, _BYTES.count)
    products = builder.mul(builder.zext(unsigned, wide), builder.sext(signed, wide))
    pairs = builder.add(*(pick(builder, products, range(first, wide.count, 2)) for first in (0, 1)))
    if debug.DEBUG:
        raised = builder.add(pairs, ir.Constant(pairs.type, 1 << 15))
        fits = builder.icmp_unsigned("<", raised, ir.Constant(pairs.type, 1 << 16))
        debug.require(builder, fits, OverflowError, "two products do not fit in 16 bits")
    if _HAS_VNNI:
        factors = (builder.bitcast(each, sums.type) for each in (unsigned, signed))
        return call(builder, "llvm.x86.avx512.vpdpbusd.512", sums.type, sums, *factors)
    if target.NAME in ("avx2", "avx512"):
        return builder.add(sums, call(builder, "llvm.x86.avx2.pmadd.ub.sw", sums.type, unsigned, signed))
    if COLUMNS_AT_ONCE == 4:
        pairs = builder.add(*(pick(builder, pairs, range(first, pairs.type.count, 2)) for first in (0, 1)))
    return builder.add(sums, builder.trunc(pairs, sums.type))


@operation(lambda words, index, matrix, sums: sums)
def plus_matrix_product(
    builder: Builder, words: Operand, index: Operand, matrix: Operand, sums: Operand
) -> Any:
    """`sums`, plus the product of a loaded matrix with the factor stored from `words[index]` on."""
    groups, register = matrix.type.lanes // _BYTES.count, VectorType(types.int32, _BYTES.count // 4)
    factor = address(builder, words, index, ir.VectorType(_WORD, groups))
    first, result = builder.bitcast(factor, _WORD.as_pointer()), sums.value
    for group in range(groups):
        word = Operand(types.int32, builder.load(builder.gep(first, [_WORD(group)])))
        signed = builder.bitcast(spread(builder, word, register), _BYTES)
        unsigned = pick(builder, matrix.value, range(group * _BYTES.count, (group + 1) * _BYTES.count))
        result = _plus_group(builder, result, unsigned, signed)
    return result
