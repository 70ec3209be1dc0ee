"""One batch of tabu walks: from signs to the kernel's tables, and back."""

from collections.abc import Sequence

import numpy as np

from labs import sequences
from labs.heuristic import kernel
from labs.problem import Problem
from labs.vector.memory import Array, zeros

# A price is at most ¾N² + 5N + 5 in size, which fits 15 bits up to here.
_LONGEST_IN_WORDS = 205
_BLOCK = 32


def tenure_range(problem: Problem) -> range:
    """For how many steps a flipped spin may stay barred. One spin at least is always free."""
    movable = problem.n // 2 if problem.skew else problem.n
    return range(min(movable // 8, 2), min(movable // 2, 7) + 1)


def walk(
    problem: Problem, starts: Sequence[str], sweeps: int, chance: int, target: int = 0
) -> tuple[list[str], int]:
    """The best sequence on the walk from each start, and how many steps each took."""
    spins = np.array([sequences.to_spins(start) for start in starts], np.int8)
    origin = -(-problem.n // _BLOCK) * _BLOCK
    narrow, wide = (np.uint16, np.uint32) if problem.n <= _LONGEST_IN_WORDS else (np.uint32, np.uint64)
    tables = zeros((len(starts), kernel.ROWS, 3 * origin + _BLOCK), narrow)
    energies = np.array(
        [_fill(table, s, origin, problem.skew) for table, s in zip(tables, spins, strict=True)]
    )
    tenures = tenure_range(problem)
    made = kernel.walk(
        tables,
        tables.view(wide),
        energies,
        np.zeros_like(energies),
        spins,
        energies.copy(),
        problem.skew,
        origin,
        tenures.start,
        len(tenures),
        chance,
        sweeps,
        target,
    )
    return [sequences.from_spins(best) for best in spins.tolist()], made


def _fill(table: Array, spins: Array, origin: int, skew: bool) -> int:
    """Write the rows of one walker from their definitions. Returns its energy."""
    s, n = spins.astype(np.int64), len(spins)
    lags = np.convolve(s, s[::-1])
    table[kernel.SPINS, origin : origin + n] = s
    table[kernel.REVERSED, origin : origin + n] = s[::-1]
    table[kernel.LAGS, : 2 * n - 1] = lags
    table[kernel.FOLDS, : 2 * n - 1] = np.convolve(s, s)
    table[kernel.FIELD, :n] = np.convolve(lags, s, "valid")
    table[kernel.LEAST_WAITS] = 2
    table[kernel.LEAST_WAITS, : n // 2 if skew else n] = 1
    table[kernel.WAITS] = table[kernel.LEAST_WAITS]
    if skew:
        j = np.arange(n // 2)
        parity = (-1) ** (n // 2 - j)
        table[kernel.PARITY, j] = parity
        table[kernel.THIRDS, j] = 4 * parity * np.pad(s, (n - 1, 0))[3 * j]
    return int(lags[n:] @ lags[n:])
