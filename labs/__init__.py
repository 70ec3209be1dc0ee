"""Find and prove optimal Low Autocorrelation Binary Sequences.

>>> import labs
>>> labs.energy("+++++--++-+-+")
6

Each name loads on first use, so importing the package loads neither numpy nor numba.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from labs.api import (
        autocorrelation,
        canonical,
        energy,
        format,
        ground_states,
        known,
        merit_factor,
        parse,
        parse_all,
        score,
        spins,
        terms,
    )
    from labs.benchmarking.scores import Score
    from labs.errors import BadInput, CheckFailed, LabsError
    from labs.proof import Progress, Result
    from labs.published import Known
    from labs.solving import solve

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

# Every other name is in labs.api.
_HOMES = {
    "BadInput": "errors",
    "CheckFailed": "errors",
    "LabsError": "errors",
    "Known": "published",
    "Progress": "proof",
    "Result": "proof",
    "Score": "benchmarking.scores",
    "solve": "solving",
}

# Hidden from type checkers, which would otherwise accept a misspelt name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module 'labs' has no attribute {name!r}")
        return getattr(importlib.import_module(f"labs.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return list(__all__)
