"""What the two fold searches have in common. None of it decides what to prune."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from labs.vector.memory import Array

Words: TypeAlias = "Array"
STRIDE = 0x9E3779B1
"""Odd, so that its multiples visit every support, in an order that spreads the costly ones."""


def subsets(places: Iterable[int]) -> Words:
    """Entry k has the bits of k, moved to these places."""
    import numpy as np  # a command that only names the engines must not wait for it

    words = np.zeros(1, np.int64)
    for place in places:
        words = np.concatenate([words, words | 1 << place])
    return words
