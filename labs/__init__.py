"""Find and prove optimal Low Autocorrelation Binary Sequences.

>>> import labs
>>> labs.energy("+++++--++-+-+")
6

Each function loads on first use, so importing the package loads neither numpy nor numba.
"""

import importlib
from typing import TYPE_CHECKING, Any

from labs.errors import BadInput, CheckFailed, LabsError
from labs.proof import Progress, Result

if TYPE_CHECKING:
    from labs.api import *  # noqa: F403
    from labs.searching import Search, search
    from labs.solving import solve

# ruff: noqa: F405
__all__ = [
    "BadInput",
    "Best",
    "CheckFailed",
    "Fit",
    "Known",
    "LabsError",
    "Progress",
    "Result",
    "Score",
    "Search",
    "autocorrelation",
    "best",
    "canonical",
    "energy",
    "fit",
    "format",
    "ground_states",
    "known",
    "merit_factor",
    "parse",
    "parse_all",
    "score",
    "search",
    "solve",
    "spins",
    "terms",
]

# Hidden from type checkers, which would otherwise accept a misspelt name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module 'labs' has no attribute {name!r}")
        module = {"solve": "solving", "search": "searching", "Search": "searching"}.get(name, "api")
        return getattr(importlib.import_module(f"labs.{module}"), name)


def __dir__() -> list[str]:
    return list(__all__)
