"""Arrays that start on a cache line, so that no vector load straddles two."""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

Array: TypeAlias = NDArray[Any]
_CACHE_LINE = 64


def zeros(shape: int | tuple[int, ...], dtype: DTypeLike) -> Array:
    size = math.prod(np.atleast_1d(shape).tolist()) * np.dtype(dtype).itemsize
    raw = np.zeros(size + _CACHE_LINE, np.uint8)
    start = -raw.ctypes.data % _CACHE_LINE
    return raw[start : start + size].view(dtype).reshape(shape)


def aligned(values: Any, dtype: DTypeLike) -> Array:
    array = zeros(np.shape(values), dtype)
    array[...] = values
    return array
