"""What "Error analysis" and "The search" in docs/math/split-skew.md assume. The debug mode checks it."""

import numpy as np

from labs.engines.split_skew.halves import WORD_SCALE, WORDS_PER_LEVEL, Halves
from labs.engines.split_skew.join import Batch
from labs.engines.split_skew.sieve import HALF_BITS, HALF_MASK
from labs.engines.split_skew.spectra import code_starts, word_error
from labs.engines.split_skew.tiles import PLACE_BITS, TILE, Tiles
from labs.vector.memory import Array

_LOAD_ERROR = 400 * 2.0**-24
"""As a share of Q."""


def _sizes(halves: Halves, side: int, keys: Array) -> Array:
    spins = 1 - 2 * (((keys & HALF_MASK)[:, None] >> np.arange(halves.spins(side))) & 1)
    return np.abs(spins @ np.array(halves.basis(side)))


def check_loads(halves: Halves, side: int, keys: Array, ticks_per_load: float, scale: float) -> None:
    """Every test trusts them."""
    a, c = _sizes(halves, side, keys), halves.reach
    excess = np.maximum(a**2 - halves.target, halves.shape.least_excess)
    loads = (excess**2 - np.maximum(c - a, 0) ** 3 * (c + 3 * a) / 3 + halves.constant).sum(axis=1)
    errors = np.abs((keys >> HALF_BITS) / ticks_per_load - loads)
    assert (errors <= _LOAD_ERROR * scale).all(), "a load is further off than the margin allows"


def check_dealing(halves: Halves, side: int, batch: Batch, tiles: Tiles) -> None:
    """Test 1 finds its halves by bisection, and test 2 trusts the cells."""
    band = batch.band.keys
    assert all((keys[:-1] <= keys[1:]).all() for keys in (batch.keys, band)), "the keys are not sorted"
    cells, places = np.divmod(tiles.members[: len(band) + -len(band) % TILE], 1 << PLACE_BITS)
    assert np.array_equal(np.unique(places), np.arange(len(band))), "a light half is in no tile"
    words = _sizes(halves, side, band[places]) * WORD_SCALE + word_error(halves)
    for codes, t in zip(np.divmod(cells, 16), batch.peaks, strict=True):
        most = words[:, t] if t < halves.frequencies else 0
        assert (code_starts(halves)[codes] * WORDS_PER_LEVEL <= most).all(), "a cell overstates a code"
