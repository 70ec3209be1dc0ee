"""Slow, obvious twins of the fast paths. Nothing here imports labs."""

import functools

import numpy as np


def autocorrelation(signs):
    s = [1 if sign == "+" else -1 for sign in signs]
    return [sum(s[i] * s[i + k] for i in range(len(s) - k)) for k in range(1, len(s))]


def energy(signs):
    return sum(c * c for c in autocorrelation(signs))


def canonical(signs):
    s = [1 if sign == "+" else -1 for sign in signs]
    return min(
        "".join("+" if sign * twist**i * x > 0 else "-" for i, x in enumerate(order))
        for order in (s, s[::-1])
        for sign in (1, -1)
        for twist in (1, -1)
    )


@functools.lru_cache(maxsize=4)
def _enumerate(kind, n):
    """Every sequence that starts with `+`, one to a column, and its energy."""
    free = (n + 1) // 2 if kind == "skew" else n
    numbers = np.arange(1 << (free - 1))
    rows = [(1 - 2 * ((numbers >> bit) & 1)).astype(np.int8) for bit in reversed(range(free))]
    if kind == "skew":
        rows += [(-1) ** i * rows[free - 1 - i] for i in range(1, free)]
    s = np.array(rows)
    return s, sum((s[:-k] * s[k:]).sum(axis=0, dtype=np.int8).astype(np.int32) ** 2 for k in range(1, n))


def optimum(kind, n):
    return int(_enumerate(kind, n)[1].min())


def loose_bound(kind, n, classes):
    """A bound that admits about that many classes, or all of them."""
    energies = np.sort(_enumerate(kind, n)[1])
    return int(energies[min(classes * (2 if kind == "skew" else 4), len(energies) - 1)])


def classes(kind, n, bound):
    """The canonical signs of every class with energy ≤ bound, by plain enumeration."""
    s, energies = _enumerate(kind, n)
    return {canonical("".join("+" if x > 0 else "-" for x in column)) for column in s.T[energies <= bound]}


@functools.lru_cache(maxsize=2)
def energies(kind, n):
    """The energy of every sequence, by its signs."""
    s, found = _enumerate(kind, n)
    return {
        "".join("+" if sign * x > 0 else "-" for x in column): energy
        for column, energy in zip(s.T.tolist(), found.tolist(), strict=True)
        for sign in (1, -1)
    }


def count(kind, n, energy):
    """How many sequences have this energy."""
    return 2 * int((_enumerate(kind, n)[1] == energy).sum())
