"""Decorators that compile kernels, with a cache that is never stale and safe to share."""

import atexit
import contextlib
import functools
import hashlib
import inspect
import os
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from filelock import FileLock
from numba.core.caching import FunctionCache

from labs.vector import target
from labs.vector.debug import DEBUG

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "boundscheck": DEBUG}
_SUBROUTINE_OPTIONS = {**_OPTIONS, "_nrt": False, "no_cpython_wrapper": True}

as_int64 = cast(Callable[[int], int], np.int64)
"""numba compiles a function anew for each literal that it is called with. This hides a literal."""


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it on disk."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    # numba reads its setting when a cache is made, so the user's own kernels keep their folder.
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(_cache_folder(Path(inspect.getfile(function)).parent))
    try:
        dispatcher._cache = _SharedCache(function)
    finally:
        numba.config.CACHE_DIR = users_folder
    return cast(Function, dispatcher)


def subroutine(function: Function) -> Function:
    """Compile a function that only kernels call. It allocates nothing, so it counts no references."""
    return cast(Function, numba.njit(**_SUBROUTINE_OPTIONS)(function))


step = subroutine  # its first name, which programs may use


def inlined(function: Function) -> Function:
    """A `subroutine` that LLVM must inline: its vectors stay in registers and its constant arguments fold."""
    # With a check at each access, inlining would make compiling take minutes.
    return cast(Function, numba.njit(**_SUBROUTINE_OPTIONS, forceinline=not DEBUG)(function))


class _SharedCache(FunctionCache):
    """numba updates its index without a lock, and fails the call when it cannot write."""

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError), FileLock(Path(self.cache_path) / "write.lock", timeout=30):
            super().save_overload(signature, compiled)


@functools.cache
def _cache_folder(package: Path) -> Path:
    """One folder for each state of the sources and each CPU: numba itself watches one file only.

    A kernel may use its own package and this one, and nothing else.
    """
    build = f"{package} {numba.__version__} {target.FINGERPRINT} {DEBUG}"
    digest = hashlib.sha256(build.encode(errors="replace"))
    for source in sorted({*package.glob("*.py"), *Path(__file__).parent.glob("*.py")}):
        digest.update(source.read_bytes())
    name = f"{package.name}-{digest.hexdigest()[:20]}"
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111 (never raises)
    folder = Path(os.environ.get("LABS_CACHE_DIR") or Path(home, "labs"), name)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        folder = Path(tempfile.mkdtemp(prefix="labs-kernels-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
