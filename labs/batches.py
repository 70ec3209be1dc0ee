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


def to_signs(spins: Spins) -> list[str]:
    """The signs of each sequence."""
    text, n = np.where(spins > 0, np.uint8(ord("+")), np.uint8(ord("-"))).tobytes().decode(), spins.shape[-1]
    return [text[start : start + n] for start in range(0, len(text), n)]


def autocorrelation(spins: Spins) -> NDArray[np.int64]:
    """C_1 … C_{N−1} of each sequence."""
    return np.concatenate(list(_autocorrelations(spins))).reshape(*spins.shape[:-1], spins.shape[-1] - 1)


def energy(spins: Spins) -> NDArray[Any]:
    return np.concatenate(list(map(energy_of_sidelobes, _autocorrelations(spins)))).reshape(spins.shape[:-1])


def energy_of_sidelobes(sidelobes: NDArray[np.int64]) -> NDArray[Any]:
    """In int64 while the largest energy, under N³/3, fits; past that, in Python's integers."""
    dtype = np.int64 if (sidelobes.shape[-1] + 1) ** 3 // 3 < 2**63 else object
    return (sidelobes.astype(dtype) ** 2).sum(axis=-1)


def is_skew(spins: Spins) -> NDArray[np.bool]:
    n = spins.shape[-1]
    turns = np.where((np.arange(n) - n // 2) % 2, np.int8(-1), np.int8(1))
    return (spins == spins[..., ::-1] * turns).all(axis=-1) & (n % 2 == 1)


def canonical(rows: Spins) -> Spins:
    """Of the images of each row that start with +, the first in the order where + comes before −."""
    turns = np.where(np.arange(rows.shape[1]) % 2, np.int8(-1), np.int8(1))
    best, *others = (image * image[:, :1] for r in (rows, rows[:, ::-1]) for image in (r, r * turns))
    for image in others:
        first_difference = (image != best).argmax(axis=1)[:, None]
        best = np.where(np.take_along_axis(image > best, first_difference, axis=1), image, best)
    return best


def _autocorrelations(spins: Spins) -> Iterator[NDArray[np.int64]]:
    n = spins.shape[-1]
    rows = spins.reshape(-1, n)
    step = max(1, _SPINS_AT_ONCE // n)
    for start in range(0, max(1, len(rows)), step):
        yield (_by_counting if n <= 64 else _by_fft)(rows[start : start + step])


def _by_counting(rows: Spins) -> NDArray[np.int64]:
    """C_k is the number of pairs at lag k, less twice those that differ."""
    n = rows.shape[1]
    lags = np.arange(1, n, dtype=np.uint64)
    words = np.packbits(np.pad(rows > 0, ((0, 0), (0, 64 - n))), axis=1, bitorder="little").view("<u8")
    differing = (words ^ (words >> lags)) & (np.uint64(2**n - 1) >> lags)
    return np.arange(n - 1, 0, -1) - 2 * np.bitwise_count(differing).astype(np.int64)


def _by_fft(rows: Spins) -> NDArray[np.int64]:
    """Its error is of order N·log N·2⁻⁵³, far below ½, so rounding gives the exact integers."""
    n = rows.shape[1]
    padded = 1 << (2 * n - 2).bit_length()
    power = np.abs(np.fft.rfft(rows.astype(np.float64), padded)) ** 2
    return np.rint(np.fft.irfft(power, padded)[:, 1:n]).astype(np.int64)
