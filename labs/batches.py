"""The mathematics of long sequences and of many at once: arrays of ±1, with the spins on the last axis."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Spins = NDArray[np.int8]

# Transforming this many spins at a time keeps the memory small.
_SPINS_AT_ONCE = 1 << 18


def from_signs(signs: str) -> Spins:
    return np.where(np.frombuffer(signs.encode(), np.uint8) == ord("+"), np.int8(1), np.int8(-1))


def autocorrelation(spins: Spins) -> NDArray[np.int64]:
    """C_1 … C_{N−1} of each sequence."""
    return np.concatenate(list(_autocorrelations(spins))).reshape(*spins.shape[:-1], spins.shape[-1] - 1)


def energy(spins: Spins) -> NDArray[Any]:
    """In int64 while the largest energy, under N³/3, fits; past that, in Python's integers."""
    dtype = np.int64 if spins.shape[-1] ** 3 // 3 < 2**63 else object
    parts = [(part.astype(dtype) ** 2).sum(axis=1) for part in _autocorrelations(spins)]
    return np.concatenate(parts).reshape(spins.shape[:-1])


def _autocorrelations(spins: Spins) -> Iterator[NDArray[np.int64]]:
    """By FFT. Its error is of order N·log N·2⁻⁵³, far below ½, so rounding gives the exact integers."""
    n = spins.shape[-1]
    padded = 1 << (2 * n - 2).bit_length()
    rows = spins.reshape(-1, n)
    step = max(1, _SPINS_AT_ONCE // n)
    for start in range(0, max(1, len(rows)), step):
        power = np.abs(np.fft.rfft(rows[start : start + step].astype(np.float64), padded)) ** 2
        yield np.rint(np.fft.irfft(power, padded)[:, 1:n]).astype(np.int64)
