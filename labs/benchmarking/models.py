"""The energy as other optimisers take it. See docs/benchmarking.md, "Terms" and "The LP model"."""

import json
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import TypeVar

from labs.errors import BadInput
from labs.notations.mip import ENERGY_VARIABLE, LENGTH_VARIABLE

Item = TypeVar("Item")
Term = tuple[int, tuple[int, ...]]
"""A coefficient, and the indices of the spins in its product."""

# There are about N³/12 terms: here ten million, which as a list take over a gigabyte.
LONGEST = 500
# Some solvers refuse long lines.
_WORDS_IN_A_LINE = 8
_TERMS_IN_A_CHUNK = 4096


def terms(n: int) -> tuple[Iterator[Term], int]:
    """Expand each C_k² = Σ s_i s_{i+k} s_j s_{j+k}, over all i and j.

    i = j gives 1. j = i + k leaves s_i s_{i+2k}, and so does the pair the other way round. Any other product
    has four spins a < b < c < d with a + d = b + c. It comes twice from the lag b − a, and twice from c − a.
    """
    check_length(n)
    pairs = ((2, (a, d)) for a in range(n) for d in range(a + 2, n, 2))
    fours = (
        (4, (a, b, c, b + c - a)) for a in range(n) for b in range(a + 1, n) for c in range(b + 1, n + a - b)
    )
    return chain(pairs, fours), n * (n - 1) // 2


def as_json(n: int) -> Iterator[str]:
    every_term, offset = terms(n)
    yield f'{{"n": {n}, "offset": {offset}, "terms": ['
    for index, some in enumerate(_groups(every_term, _TERMS_IN_A_CHUNK)):
        yield (", " if index else "") + json.dumps(some)[1:-1]
    yield "]}\n"


def as_lp(n: int) -> Iterator[str]:
    """A linear model in CPLEX's LP format. The objective is the energy at every feasible point."""
    lags = range(1, n)
    pairs = [(i, i + k) for k in lags for i in range(1, n - k + 1)]
    choices = [(k, d) for k in lags for d in range(n - k + 1)]
    yield (
        f"\\ Low Autocorrelation Binary Sequences, length {n}. `labs check FILE` reads a solution.\n"
        "\\ Spin i is +1 if x#i is 1, and else -1. y#i#j is 1 if spins i and j differ.\n"
        f"\\ z#k#d is 1 if d pairs at lag k differ, and then C_k = {n} - k - 2d.\n"
        "Minimize\n"
        f" objective: {ENERGY_VARIABLE}\n"
        "Subject To\n"
        f" stated_length: {LENGTH_VARIABLE} = {n}\n"
    )
    squares = (f"+ {(n - k - 2 * d) ** 2} z#{k}#{d}" for k, d in choices if n - k != 2 * d)
    yield from _wrapped(chain(["squares:"], squares, [f"- {ENERGY_VARIABLE} = 0"]))
    for k in lags:
        differing = (f"+ y#{i}#{i + k}" for i in range(1, n - k + 1))
        chosen = (f"- {d} z#{k}#{d}" for d in range(1, n - k + 1))
        yield from _wrapped([f"choose#{k}:", *(f"+ z#{k}#{d}" for d in range(n - k + 1)), "= 1"])
        yield from _wrapped([f"lag#{k}:", *differing, *chosen, "= 0"])
    for i, j in pairs:
        # Each row bars one of the four cases in which x#i + x#j + y#i#j is odd.
        yield f" xor#{i}#{j}#a: x#{i} - x#{j} - y#{i}#{j} <= 0\n"
        yield f" xor#{i}#{j}#b: x#{j} - x#{i} - y#{i}#{j} <= 0\n"
        yield f" xor#{i}#{j}#c: y#{i}#{j} - x#{i} - x#{j} <= 0\n"
        yield f" xor#{i}#{j}#d: x#{i} + x#{j} + y#{i}#{j} <= 2\n"
    yield f"Generals\n {ENERGY_VARIABLE}\nBinaries\n"
    spins = (f"x#{i}" for i in range(1, n + 1))
    yield from _wrapped(chain(spins, (f"y#{i}#{j}" for i, j in pairs), (f"z#{k}#{d}" for k, d in choices)))
    yield "End\n"


def _wrapped(words: Iterable[str]) -> Iterator[str]:
    return (f" {' '.join(line)}\n" for line in _groups(words, _WORDS_IN_A_LINE))


def _groups(items: Iterable[Item], size: int) -> Iterator[list[Item]]:
    left = iter(items)
    while group := list(islice(left, size)):
        yield group


def check_length(n: int) -> None:
    if type(n) is not int or not 2 <= n <= LONGEST:
        raise BadInput(f"the length of a model must be a whole number from 2 to {LONGEST}, not {n!r}")
