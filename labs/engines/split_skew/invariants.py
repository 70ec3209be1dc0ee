"""What "Error analysis" and "The search" in docs/split-skew.md assume. The debug mode checks it."""

import numpy as np

from labs.engines.split_skew.space import SkewSplitSpace
from labs.engines.split_skew.spectra import HALF_BITS, HALF_MASK, LEVELS_PER_CODE, UNIT_BITS, Spectra
from labs.engines.split_skew.tiles import Tiles
from labs.vector.memory import Array

_LOAD_ERROR = 1010 * 2.0**-24
"""As a share of R."""
_LEVEL_ERROR = 0.01
"""Far above what the floats of an amplitude can add to its level, and far below one level."""


def _amplitudes(space: SkewSplitSpace, side: int, keys: Array) -> Array:
    spins = 1 - 2 * (((keys & HALF_MASK)[:, None] >> np.arange(space.spins(side))) & 1)
    return spins @ np.array(space.basis(side))


def check_keys(space: SkewSplitSpace, side: int, spectra: Spectra, keys: Array, bound: int) -> None:
    """Test 1 finds its halves by bisection, and every test trusts their loads."""
    assert (keys[:-1] <= keys[1:]).all(), "the keys are not sorted"
    loads = (np.maximum(_amplitudes(space, side, keys) ** 2 - space.target, 0) ** 2).sum(axis=1)
    errors = np.abs((keys >> HALF_BITS) / float(spectra.ticks_per_load) - loads)
    assert (errors <= _LOAD_ERROR * space.budget(bound)).all(), "a load is further off than the margin allows"


def check_tiles(space: SkewSplitSpace, side: int, spectra: Spectra, tiles: Tiles) -> None:
    """Whatever a tile says of its members must be no more than the truth."""
    for keys, code_pairs, least_ticks, extra_units, peaks in zip(*tiles, strict=True):
        ticks = keys >> HALF_BITS
        units = (least_ticks >> UNIT_BITS) + extra_units.astype(int)
        assert least_ticks <= ticks.min() and (units <= (ticks >> UNIT_BITS)).all(), (
            "a tile overstates a load"
        )

        levels = np.zeros((spectra.inner.shape[1], len(keys)))
        levels[: space.frequencies] = np.abs(_amplitudes(space, side, keys)).T * spectra.levels_per_amplitude
        levels += _LEVEL_ERROR
        codes = np.stack([code_pairs & 15, code_pairs >> 4], axis=1).reshape(-1, len(keys))
        assert (codes * LEVELS_PER_CODE <= levels[: len(codes)]).all(), "a tile overstates a code"
        counted = peaks[peaks[:, 1] > 0, 0]
        assert len(set(counted)) == len(counted), "a shared peak would count twice"
        assert (peaks[:, 1:] <= levels[peaks[:, 0]]).all(), "a tile overstates a shared peak"
