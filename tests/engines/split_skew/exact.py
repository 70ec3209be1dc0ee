"""The quantities of docs/math/split-skew.md, as it writes them, in doubles or fractions."""

import numpy as np

from labs.engines.split_skew.halves import SMOOTH


def amplitudes(halves, side, numbers):
    spins = 1 - 2 * ((np.asarray(numbers)[..., None] >> np.arange(halves.spins(side))) & 1)
    return np.abs(spins @ np.array(halves.basis(side)))


def dent(a, c):
    return np.maximum(c - a, 0) ** 3 * (c + 3 * a) / 3


def smooth_clash(a, b, c):
    return 2 * a**2 * b**2 + dent(a, c) + dent(b, c) - c**4 / 3


def phi(halves, a):
    n, c = halves.length, halves.reach
    if halves.shape == SMOOTH:
        return (a**2 - n) ** 2 - dent(a, c) + c**4 / 6 - n**2 / 2
    return np.maximum(a**2 - 0.78 * n, 0) ** 2 - (0.22 * n) ** 2 / 2


def load(halves, side, numbers):
    return phi(halves, amplitudes(halves, side, numbers)).sum(axis=-1)


def clash(halves, a, b):
    """What a frequency adds to the sum in (1), beyond the two loads and a term that sums to 0."""
    target = halves.target
    return (a**2 + b**2 - target) ** 2 - (halves.length - target) ** 2 - phi(halves, a) - phi(halves, b)
