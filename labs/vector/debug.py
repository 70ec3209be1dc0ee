"""The debug mode. With LABS_DEBUG=1, kernels check every memory access and what their proofs assume.

A kernel guards its own checks with `if DEBUG:`, which compiles to nothing when the mode is off.
"""

import os
from typing import Any

from llvmlite import ir
from numba.core import cgutils

DEBUG = os.environ.get("LABS_DEBUG", "") not in ("", "0")


def require(builder: Any, holds: Any, error: type[Exception], complaint: str) -> None:
    """Emit code that raises `error`, with the name of the function, unless every lane of `holds` is true."""
    if isinstance(holds.type, ir.VectorType):
        bits = builder.bitcast(holds, ir.IntType(holds.type.count))
        holds = builder.icmp_signed("==", bits, bits.type(-1))
    with builder.if_then(builder.not_(holds), likely=False):
        message = f"{builder.context.fndesc.qualname}: {complaint}"
        builder.context.call_conv.return_user_exc(builder, error, (message,))


def require_inside(builder: Any, array: Any, indices: list[Any], count: Any) -> None:
    """Emit a check of an access to `count` elements of a C-contiguous array.

    It must lie within the array and within one row. One that begins at the start of a row may span several.
    """
    *outer_sizes, row_length = cgutils.unpack_tuple(builder, array.shape)
    *outer_indices, column = indices
    row, holds = column.type(0), builder.icmp_signed(">=", column, column.type(0))
    for index, size in zip(outer_indices, outer_sizes, strict=True):
        holds = builder.and_(holds, builder.icmp_unsigned("<", index, size))  # a negative index is huge
        row = builder.add(builder.mul(row, size), index)
    end = builder.add(column, count)
    in_array = builder.icmp_signed("<=", builder.add(builder.mul(row, row_length), end), array.nitems)
    require(builder, builder.and_(holds, in_array), IndexError, "a vector access leaves its array")

    starts_row = builder.icmp_signed("==", builder.srem(column, row_length), column.type(0))
    in_row = builder.or_(builder.icmp_signed("<=", end, row_length), starts_row)
    require(builder, in_row, IndexError, "a vector access runs into the next row")
