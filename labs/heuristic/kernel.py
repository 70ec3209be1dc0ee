"""Tabu walks in which a step, with the price of every neighbour, costs O(N).

    flipping spin j of an ordinary sequence adds  4 (H_2j + 2N − 2 − s_j G_j)  to the energy

See docs/math/local-search.md, "A step in O(N)". Nothing here bears on a proof: each result is evaluated
again. The tables are unsigned, and negative values wrap around. The walkers take turns, so that the CPU has
other work while one waits for its stores.
"""

from labs.vector.jit import inlined, kernel
from labs.vector.lanes import (
    WORD_LANES,
    convert,
    full,
    item,
    load,
    lowest_bit,
    maximum,
    minimum,
    store,
    to_bits,
    where,
)
from labs.vector.memory import Array
from labs.vector.reductions import least
from labs.vector.values import Vector

LANES = WORD_LANES

# The rows of a walker's table.
SPINS = 0  # s_j, from `origin` on, between zeros
REVERSED = 1  # s_{N−1−j}, likewise
LAGS = 2  # C_d at N − 1 + d, for d of either sign
FOLDS = 3  # H_m = Σ s_i s_{m−i}
FIELD = 4  # G_j = Σ C_{j−i} s_i
WAITS = 5  # the steps until spin j is free again, plus one
LEAST_WAITS = 6  # 1 for a spin that may move, 2 for the lanes past them
PRICES = 7  # what flipping spin j adds to the energy, in energy steps, plus a constant
PARITY = 8  # skew only: σ_j = (−1)^(c−j), with c the centre
THIRDS = 9  # skew only: 4σ_j s_{3j−2c}
ROWS = 10


@inlined
def _even_entries(tables: Array, pairs: Array, walker: int, row: int, at: int) -> Vector:
    """Entries 2j of a row, for j from `at` on: the low halves of its pairs."""
    return convert(load(pairs, (walker, row, at), LANES), tables.dtype.type)


@inlined
def _price_moves(tables: Array, pairs: Array, walker: int, n: int, skew: bool, origin: int, zero: int) -> int:
    """Fill PRICES, where `zero` stands for no change, and count the waits down. Returns the least price."""
    barred = full(-1, tables.dtype.type, LANES)
    cheapest = barred
    for at in range(0, n // 2 if skew else n, LANES):
        field = load(tables, (walker, FIELD, at), LANES)
        price = _even_entries(tables, pairs, walker, FOLDS, at) + (zero + 2 * n - 2)
        if skew:
            centre_fold = 1 - (n & 2)
            lags = _even_entries(tables, pairs, walker, LAGS, at)
            price += load(tables, (walker, PARITY, at), LANES) * (lags + lags + centre_fold) - 4
            field += load(tables, (walker, THIRDS, at), LANES)
        price -= load(tables, (walker, SPINS, origin + at), LANES) * field
        waits = load(tables, (walker, WAITS, at), LANES) - 1
        waits = maximum(waits, load(tables, (walker, LEAST_WAITS, at), LANES))
        price = where(waits == 1, price, barred)
        store(tables, (walker, WAITS, at), waits)
        store(tables, (walker, PRICES, at), price)
        cheapest = minimum(cheapest, price)
    return least(cheapest)


@inlined
def _first_move_at(tables: Array, walker: int, movable: int, price: int) -> int:
    move = movable
    for at in range(0, movable, LANES):
        found = to_bits(load(tables, (walker, PRICES, at), LANES) == price)
        move = min(move, at + lowest_bit(found) if found else movable)
    return move


@inlined
def _flip(tables: Array, walker: int, n: int, movable: int, origin: int, p: int) -> None:
    """Add δ = −2s_p to spin p, and expand G = s∗s∗s̃, C = s∗s̃ and H = s∗s in powers of δ."""
    spin = item(tables, (walker, SPINS, origin + p))
    delta, mirror = -2 * spin, n - 1 - p
    for at in range(0, movable, LANES):
        lags = load(tables, (walker, LAGS, at + mirror), LANES)
        spins = load(tables, (walker, SPINS, origin + at), LANES)
        linear = lags + lags + load(tables, (walker, FOLDS, at + p), LANES)
        square = spins + spins + load(tables, (walker, REVERSED, origin + at + mirror - p), LANES)
        field = load(tables, (walker, FIELD, at), LANES)
        store(tables, (walker, FIELD, at), field + linear * delta + square * 4)
    for at in range(0, n - 1 + movable, LANES):
        after = load(tables, (walker, SPINS, origin + at - mirror), LANES)
        before = load(tables, (walker, REVERSED, origin + at - p), LANES)
        shifted = load(tables, (walker, SPINS, origin + at - p), LANES)
        store(tables, (walker, LAGS, at), load(tables, (walker, LAGS, at), LANES) + (after + before) * delta)
        store(tables, (walker, FOLDS, at), load(tables, (walker, FOLDS, at), LANES) + shifted * (2 * delta))
    store(tables, (walker, FIELD, p), item(tables, (walker, FIELD, p)) + 4 * delta)
    store(tables, (walker, FOLDS, 2 * p), item(tables, (walker, FOLDS, 2 * p)) + 4)
    store(tables, (walker, LAGS, n - 1), n)
    store(tables, (walker, SPINS, origin + p), -spin)
    store(tables, (walker, REVERSED, origin + mirror), -spin)


@inlined
def _flip_third(tables: Array, walker: int, n: int, p: int) -> None:
    """Negate the entry of THIRDS that holds spin p, if one does."""
    j, remainder = (p + n - 1) // 3, (p + n - 1) % 3
    store(tables, (walker, THIRDS, j), item(tables, (walker, THIRDS, j)) * (1 if remainder else -1))


@kernel
def walk(
    tables: Array,
    pairs: Array,
    energies: Array,
    moves: Array,
    best_spins: Array,
    best_energies: Array,
    skew: bool,
    origin: int,
    least_tenure: int,
    tenures: int,
    chance: int,
    sweeps: int,
    target: int,
) -> int:
    """Move each walker `sweeps` times, or until one reaches `target`. Returns the sweeps made.

    `tables` is [walker, ROWS, entry], and `pairs` the same memory in integers of twice the width.
    `best_spins` is [walker, N]. `energies`, `best_energies` and the scratch array `moves` are [walker].
    """
    walkers, n = best_spins.shape
    movable, energy_step = (n // 2, 8) if skew else (n, 4)
    zero = 1 << (8 * tables.itemsize - 1)
    for sweep in range(sweeps):
        for walker in range(walkers):
            price = _price_moves(tables, pairs, walker, n, skew, origin, zero)
            store(energies, walker, item(energies, walker) + energy_step * (price - zero))
            store(moves, walker, price)
        for walker in range(walkers):
            store(moves, walker, _first_move_at(tables, walker, movable, item(moves, walker)))
        for walker in range(walkers):
            move = item(moves, walker)
            chance = (1664525 * chance + 1013904223) & 0xFFFFFFFF
            store(tables, (walker, WAITS, move), 2 + least_tenure + ((chance * tenures) >> 32))
            _flip(tables, walker, n, movable, origin, move)
        if skew:
            for walker in range(walkers):
                move = item(moves, walker)
                _flip(tables, walker, n, movable, origin, n - 1 - move)
                _flip_third(tables, walker, n, move)
        reached = False
        for walker in range(walkers):
            if item(energies, walker) < item(best_energies, walker):
                best_energies[walker] = energies[walker]
                for j in range(n):
                    best_spins[walker, j] = tables[walker, SPINS, origin + j]
            reached |= item(best_energies, walker) <= target
        if reached:
            return sweep + 1
    return sweeps
