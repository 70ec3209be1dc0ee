"""Decorators that compile kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from labs.errors import BadInput
from labs.vector.cache import cache_on_disk
from labs.vector.debug import DEBUG

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "boundscheck": DEBUG}
_SUBROUTINE_OPTIONS = {**_OPTIONS, "_nrt": False, "no_cpython_wrapper": True}

as_int64 = cast(Callable[[int], int], np.int64)
"""numba compiles a function anew for each literal that it is called with. This hides a literal."""


def kernel(function: Function, allocates: bool = True) -> Function:
    """Compile a function that Python calls, and cache it on disk."""
    if numba.config.DISABLE_JIT:
        raise BadInput("NUMBA_DISABLE_JIT is set, but the searches run only when compiled: unset it")
    dispatcher = numba.njit(**_OPTIONS, _nrt=allocates)(function)
    cache_on_disk(dispatcher)
    return cast(Function, dispatcher)


def lean_kernel(function: Function) -> Function:
    """A `kernel` that allocates nothing, so it counts no references."""
    return kernel(function, allocates=False)


def subroutine(function: Function) -> Function:
    """Compile a function that only kernels call. It allocates nothing, so it counts no references."""
    return cast(Function, numba.njit(**_SUBROUTINE_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A `subroutine` that LLVM must inline: its vectors stay in registers and its constant arguments fold."""
    # With a check at each access, inlining would make compiling take minutes.
    return cast(Function, numba.njit(**_SUBROUTINE_OPTIONS, forceinline=not DEBUG)(function))
