"""Holds the light halves of one side, and streams the other side past them.

    L(streamed) + L(light) ≤ R  and  L(light) ≤ L(streamed),  so  L(light) ≤ R/2

The first follows from inequality (2) of docs/split-skew.md, and the second holds for the classes that the
streamed half owns. See "The search" there.
"""

import os
from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from labs.engines import finds
from labs.engines.interface import Step
from labs.engines.split_skew import invariants, join
from labs.engines.split_skew.space import SkewSplitSpace
from labs.engines.split_skew.spectra import HALF_MASK, INNER_HALVES, Spectra, make_spectra, sieve
from labs.engines.split_skew.tiles import TILE, Tiles, make_tiles
from labs.errors import BadInput
from labs.proof import BLOCKS, block_size
from labs.vector.debug import DEBUG
from labs.vector.memory import Array

REVISION = "1"
MARGIN = 2.0**-11
"""Added to R as a share of it, and allowed between two loads in a near-tie."""
_SIEVED_PER_STEP = 1 << 25
_SAMPLES = 1024
_PAIRS_PER_STEP = 2e10
_FEWEST_STREAMED = 2048
_PARTNER_SHARE = 0.07
"""About this share of the light halves pass test 1 with a streamed half."""


@dataclass(frozen=True)
class _Partners:
    """All that is needed to stream one side, under this bound or a lower one."""

    streamed: Spectra
    light: Spectra
    tiles: Tiles
    work: join.Workspace


class SkewSearcher:
    def __init__(self, space: SkewSplitSpace, partner_halves: range | None = None) -> None:
        """`partner_halves` narrows the light list, for a `Patch`."""
        self._space, self._partner_halves = space, partner_halves
        self._side, self._bound = -1, -1
        self._partners: _Partners | None = None
        self._building = self._build(0, finds.clamped_bound(space, 10**9), range(1))
        self._load_kernels()

    def advance(self, start: int, stop: int, bound: int) -> Step:
        space, bound = self._space, finds.clamped_bound(self._space, bound)
        if bound < 0 or start == stop:
            return Step(stop)
        side = space.stage(start)
        # A list for a higher bound holds more than is needed, and so still serves.
        if side != self._side or bound > self._bound:
            every_half = range(len(space.positions(1 - side)))
            chosen = self._partner_halves or every_half
            building = self._build(side, bound, every_half[chosen.start : chosen.stop])
            self._side, self._bound, self._partners, self._building = side, bound, None, building
        if self._partners is None:
            self._build_on()
            return Step(start)
        return self._stream(self._partners, range(start, min(stop, space.positions(side).stop)), bound)

    def _build_on(self) -> None:
        try:
            next(self._building)
        except StopIteration as done:
            self._partners = done.value
        except BaseException:
            self._side = -1  # the generator has ended, so the next call begins again
            raise

    def _limits(self, spectra: Spectra, bound: int) -> join.Limits:
        budget = self._space.budget(bound)
        ticks = budget * float(spectra.ticks_per_load)
        return join.Limits(np.float32(budget * (1 + MARGIN)), int(ticks * (1 + MARGIN)), int(ticks * MARGIN))

    def _build(self, side: int, bound: int, halves: range) -> Generator[None, None, _Partners]:
        budget = self._space.budget(bound)
        streamed, light = (make_spectra(self._space, which, budget) for which in (side, 1 - side))
        most_ticks = self._limits(light, bound).budget_ticks // 2
        self._refuse_long_list(light, halves, most_ticks, bound)
        parts = [np.empty(0, np.int64)]
        while halves:
            reached, keys = sieve(light, halves[:_SIEVED_PER_STEP], most_ticks, _SIEVED_PER_STEP // 16)
            parts.append(keys)
            halves = range(reached, halves.stop)
            yield
        keys = _in_whole_tiles(parts)
        parts.clear()
        keys.sort()
        if DEBUG:
            invariants.check_keys(self._space, 1 - side, light, keys, bound)
        tiles = yield from make_tiles(light, keys)
        if DEBUG:
            invariants.check_tiles(self._space, 1 - side, light, tiles)
        return _Partners(streamed, light, tiles, join.make_workspace(light, finds.CANDIDATE_CAPACITY))

    def _refuse_long_list(self, light: Spectra, halves: range, most_ticks: int, bound: int) -> None:
        machine_mb = (os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")) >> 20
        allowed_mb = min(machine_mb, 4 * self._space.memory_mb)
        whole_mb = (len(halves) * self._space.bytes_per_light_half) >> 20
        if whole_mb > allowed_mb:
            starts = np.random.default_rng(0).integers(len(halves), size=_SAMPLES).tolist()
            kept = sum(
                len(sieve(light, halves[at : at + INNER_HALVES], most_ticks, INNER_HALVES)[1])
                for at in starts
            )
            needed_mb = whole_mb * kept // (_SAMPLES * INNER_HALVES)
            if needed_mb > allowed_mb:
                raise BadInput(
                    f"{self._space.problem} up to energy {bound} needs a list of about {needed_mb:,} MB, and "
                    f"{allowed_mb:,} MB is the limit here: lower the bound, or start from a better sequence"
                )

    def _stream(self, partners: _Partners, positions: range, bound: int) -> Step:
        space, side = self._space, self._side
        offset, limits = space.positions(side).start, self._limits(partners.streamed, bound)
        affordable = int(_PAIRS_PER_STEP / (_PARTNER_SHARE * partners.tiles.keys.size + 1))
        capacity = min(max(affordable, _FEWEST_STREAMED), join.MOST_STREAMED - INNER_HALVES)
        positions = positions[:_SIEVED_PER_STEP]
        while True:
            halves = range(positions.start - offset, positions.stop - offset)
            reached, keys = sieve(partners.streamed, halves, limits.budget_ticks, capacity)
            positions = range(positions.start, reached + offset)
            keys.sort()
            if DEBUG:
                invariants.check_keys(space, side, partners.streamed, keys, bound)
            nodes, found = join.join(
                partners.streamed, keys, partners.light, partners.tiles, limits, partners.work
            )
            if found <= len(partners.work.candidates):
                break
            if len(positions) == 1:
                raise finds.too_loose(space, bound)
            # The candidates overflowed, so nothing of this attempt is reported.
            positions = positions[: (len(positions) + 3) // 4]
        matches = {tuple(pair[:: -1 if side else 1]) for pair in partners.work.candidates[:found].tolist()}
        classes = finds.owned_finds(space, map(space.signs, matches), positions, bound)
        blocks = ((keys & HALF_MASK) + offset) // block_size(space.size)
        counts = np.bincount(blocks, nodes, BLOCKS).astype(np.int64)  # exact: a step has far below 2⁵³ nodes
        # The tiles of a higher bound pass other pairs, so their nodes are no witness.
        witness = finds.take_witness(space, counts, positions) if bound == self._bound else ()
        return Step(positions.stop, int(nodes.sum()), classes, witness, REVISION)

    def _load_kernels(self) -> None:
        """Finish the list of one half that a new searcher begins, and stream nothing past it."""
        while self._partners is None:
            self._build_on()
        self._stream(self._partners, range(0), 0)


def _in_whole_tiles(parts: list[Array]) -> Array:
    """All the keys, with the heaviest repeated to fill the last tile."""
    heaviest = max((part.max() for part in parts if len(part)), default=0)
    return np.concatenate([*parts, np.full(-sum(map(len, parts)) % TILE, heaviest, np.int64)])
