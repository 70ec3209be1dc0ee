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
    from labs.benchmarking.scores import Score
    from labs.published import Known
    from labs.solving import solve

# ruff: noqa: F405
__all__ = [
    "BadInput",
    "CheckFailed",
    "Known",
    "LabsError",
    "Progress",
    "Result",
    "Score",
    "autocorrelation",
    "canonical",
    "energy",
    "format",
    "ground_states",
    "known",
    "merit_factor",
    "parse",
    "parse_all",
    "score",
    "solve",
    "spins",
    "terms",
]

# Hidden from type checkers, which would otherwise accept a misspelt name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module 'labs' has no attribute {name!r}")
        return getattr(importlib.import_module("labs.solving" if name == "solve" else "labs.api"), name)


def __dir__() -> list[str]:
    return list(__all__)
