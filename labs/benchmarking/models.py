"""The energy as other optimisers take it. See docs/benchmarking.md, "Terms" and "The LP model"."""

import json
from collections.abc import Iterable, Iterator
from itertools import islice

from labs.errors import BadInput
from labs.notations.mip import ENERGY_VARIABLE, LENGTH_VARIABLE

Term = tuple[int, tuple[int, ...]]
"""A coefficient, and the indices of the spins in its product."""

# There are about N³/12 terms: here ten million, in over a gigabyte.
LONGEST = 500
# Some solvers refuse long lines.
_WORDS_IN_A_LINE = 8


def terms(n: int) -> tuple[list[Term], int]:
    """Expand each C_k² = Σ s_i s_{i+k} s_j s_{j+k}, over all i and j.

    i = j gives 1. j = i + k leaves s_i s_{i+2k}, and so does the pair the other way round. Any other product
    has four spins a < b < c < d with a + d = b + c. It comes twice from the lag b − a, and twice from c − a.
    """
    _check_length(n)
    pairs = [(2, (a, d)) for a in range(n) for d in range(a + 2, n, 2)]
    fours = [
        (4, (a, b, c, b + c - a)) for a in range(n) for b in range(a + 1, n) for c in range(b + 1, n + a - b)
    ]
    return [*pairs, *fours], n * (n - 1) // 2


def as_json(n: int) -> str:
    listed, offset = terms(n)
    return json.dumps({"n": n, "offset": offset, "terms": listed}) + "\n"


def as_lp(n: int) -> str:
    """A linear model in CPLEX's LP format. The objective is the energy at every feasible point."""
    _check_length(n)
    lags = range(1, n)
    pairs = [(i, i + k) for k in lags for i in range(1, n - k + 1)]
    choices = [(k, d) for k in lags for d in range(n - k + 1)]
    lines = [
        f"\\ Low Autocorrelation Binary Sequences, length {n}. `labs check FILE` reads a solution.",
        "\\ Spin i is +1 if x#i is 1, and else -1. y#i#j is 1 if spins i and j differ.",
        f"\\ z#k#d is 1 if d pairs at lag k differ, and then C_k = {n} - k - 2d.",
        "Minimize",
        f" objective: {ENERGY_VARIABLE}",
        "Subject To",
        f" stated_length: {LENGTH_VARIABLE} = {n}",
    ]
    squares = (f"+ {(n - k - 2 * d) ** 2} z#{k}#{d}" for k, d in choices if n - k != 2 * d)
    lines += _wrapped(["squares:", *squares, f"- {ENERGY_VARIABLE} = 0"])
    for k in lags:
        differing = (f"+ y#{i}#{i + k}" for i in range(1, n - k + 1))
        lines += _wrapped([f"choose#{k}:", *(f"+ z#{k}#{d}" for d in range(n - k + 1)), "= 1"])
        lines += _wrapped(
            [f"lag#{k}:", *differing, *(f"- {d} z#{k}#{d}" for d in range(1, n - k + 1)), "= 0"]
        )
    for i, j in pairs:
        # Each row bars one of the four cases in which x#i + x#j + y#i#j is odd.
        lines += [
            f" xor#{i}#{j}#a: x#{i} - x#{j} - y#{i}#{j} <= 0",
            f" xor#{i}#{j}#b: x#{j} - x#{i} - y#{i}#{j} <= 0",
            f" xor#{i}#{j}#c: y#{i}#{j} - x#{i} - x#{j} <= 0",
            f" xor#{i}#{j}#d: x#{i} + x#{j} + y#{i}#{j} <= 2",
        ]
    binaries = [f"x#{i}" for i in range(1, n + 1)]
    binaries += [f"y#{i}#{j}" for i, j in pairs] + [f"z#{k}#{d}" for k, d in choices]
    return "\n".join([*lines, "Generals", f" {ENERGY_VARIABLE}", "Binaries", *_wrapped(binaries), "End", ""])


def _wrapped(words: Iterable[str]) -> Iterator[str]:
    left = iter(words)
    while line := " ".join(islice(left, _WORDS_IN_A_LINE)):
        yield f" {line}"


def _check_length(n: int) -> None:
    if type(n) is not int or not 2 <= n <= LONGEST:
        raise BadInput(f"the length of a model must be a whole number from 2 to {LONGEST}, not {n!r}")
