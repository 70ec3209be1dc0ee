"""The skew split's numbering: a class belongs to its heavier half.

See docs/math/split-skew.md, "Positions".
"""

import pkgutil
import random
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import ClassVar, NamedTuple

from labs.engines.interface import Patch, Searcher, Space, around
from labs.engines.split_skew.halves import SMOOTH, Halves, LoadShape

_PATCH_PARTNERS = 1 << 17
KEY_BYTES = 8
_MOST_LIST_MB = 1450


def growth(n: int, below: float, above: float) -> float:
    """From N = 119. Past it the share of light halves hardly falls, while the pairs double with each spin."""
    return (below if n < 119 else above) ** (n - 119)


class Sweep(NamedTuple):
    """Positions in a row, one for each half of a chunk. They own classes with a partner in one lot."""

    positions: range
    side: int
    chunk: range
    """Halves of that side."""
    lot: range
    """Halves of the other side."""
    peaks: tuple[int, ...]
    """A half with other peaks owns nothing here. If there are none, any half may."""

    @property
    def offset(self) -> int:
        """A half's position, less the half."""
        return self.positions.start - self.chunk.start

    def cut_to(self, positions: range) -> "Sweep":
        return self._replace(
            positions=positions, chunk=range(positions.start - self.offset, positions.stop - self.offset)
        )


@dataclass(frozen=True)
class SkewSplitSpace(Space):
    """Lots and chunks bound the memory, and the halves of a sweep have the same two peaks."""

    engine = "split"
    numbering = "split-skew-2"
    searcher_class = "labs.engines.split_skew.searcher:SkewSearcher"
    shape: ClassVar[LoadShape] = SMOOTH
    stretch_positions: ClassVar[int] = 1 << 20

    @cached_property
    def halves(self) -> Halves:
        return Halves(self.problem.n, self.shape)

    def chunk_size(self, side: int) -> int:
        return min(self.halves.count(side), 1 << (29 + (self.problem.n >= 141)))

    def lot_size(self, side: int) -> int:
        """For the sweeps of this side."""
        return min(self.halves.count(1 - side), 1 << 30)

    @cached_property
    def peak_order(self) -> list[tuple[int, ...]]:
        """The peaks of one sweep after another. Some frequencies are peaks more often, so they take turns."""
        count = self.halves.frequencies
        pairs = [(t, u) for t, u in combinations(range(count), 2) if u - t >= self.halves.peak_distance]
        return sorted(pairs, key=lambda peaks: (sum(peaks) % count, peaks))

    def _peaks_of(self, side: int, half: int) -> tuple[int, ...]:
        return self.halves.peaks(side, half)

    def _chunks(self, side: int) -> int:
        return self.halves.count(side) // self.chunk_size(side)

    def _stages(self, side: int) -> int:
        return self._chunks(side) * self.halves.count(1 - side) // self.lot_size(side)

    def positions(self, side: int) -> range:
        start = self.positions(0).stop if side else 0
        return range(start, start + self._stages(side) * len(self.peak_order) * self.chunk_size(side))

    @cached_property
    def size(self) -> int:
        return self.positions(1).stop

    def owner(self, signs: str) -> int:
        """Within a side, the digits of a position are its lot, chunk, peaks and place in the chunk."""
        pair = self.halves.of(signs)
        side = int(self.halves.exact_load(1, pair[1]) > self.halves.exact_load(0, pair[0]))
        chunk, place = divmod(pair[side], self.chunk_size(side))
        stage = pair[1 - side] // self.lot_size(side) * self._chunks(side) + chunk
        sweep = stage * len(self.peak_order) + self.peak_order.index(self._peaks_of(side, pair[side]))
        return self.positions(side)[sweep * self.chunk_size(side) + place]

    def _side_of(self, position: int) -> int:
        return int(position >= self.positions(0).stop)

    def sweep(self, position: int) -> Sweep:
        side = self._side_of(position)
        sweep, place = divmod(position - self.positions(side).start, self.chunk_size(side))
        stage, peaks = divmod(sweep, len(self.peak_order))
        lot, chunk = divmod(stage, self._chunks(side))
        return Sweep(
            range(position - place, position - place + self.chunk_size(side)),
            side,
            range(chunk * self.chunk_size(side), (chunk + 1) * self.chunk_size(side)),
            range(lot * self.lot_size(side), (lot + 1) * self.lot_size(side)),
            self.peak_order[peaks],
        )

    def stage(self, position: int) -> int:
        """One lot and one chunk."""
        side = self._side_of(position)
        each = len(self.peak_order) * self.chunk_size(side)
        return side * self._stages(0) + (position - self.positions(side).start) // each

    def stretch(self, position: int, chance: random.Random) -> range:
        return around(position, self.stretch_positions, self.sweep(position).positions, chance)

    def patch(self, signs: str, chance: random.Random) -> Patch:
        """A whole light list would take long to build, so the patch keeps to some of the partners."""
        owner = self.owner(signs)
        sweep = self.sweep(owner)
        partners = around(self.halves.of(signs)[1 - sweep.side], _PATCH_PARTNERS, sweep.lot, chance)
        return _SkewPatch(self, self.stretch(owner, chance), partners)

    @property
    def grain(self) -> int:
        """Each batch deals the whole light list, so a part of a sweep costs more than its share."""
        return self.chunk_size(0)

    @property
    def fewest_nodes(self) -> float:
        return 1e9 * 1.28 ** (self.problem.n - 91)

    @property
    def model_seconds(self) -> float:
        """A fit to timings. Each sweep that is not empty has a fixed cost, which shows at short lengths."""
        fit = 1700 * growth(self.problem.n, 1.235, 1.345)
        return fit + 2e-4 * self.size / max(self.chunk_size(0), 1 << 18)

    @property
    def model_setup_seconds(self) -> float:
        return 1.8e-8 * self.lot_size(1) + 2.5e-8 * self.chunk_size(0)

    @property
    def memory_mb(self) -> int:
        """The lists are those of a bound about 15% above the best known energy."""
        light = self.lot_size(1) * 0.017 * 0.975 ** (self.problem.n - 119) * self.light_bytes
        streamed = self.chunk_size(0) * 0.15 * 0.993 ** (self.problem.n - 119) * KEY_BYTES
        return 500 + min(int((light + streamed) / 2**20), _MOST_LIST_MB)

    @property
    def light_bytes(self) -> int:
        """A key, and four bits for each frequency, in strips of 32."""
        return KEY_BYTES + 16 * -(-self.halves.frequencies // 32)

    @property
    def most_list_mb(self) -> int:
        """A bound under which a searcher would hold more is refused."""
        return _MOST_LIST_MB


@dataclass(frozen=True)
class _SkewPatch(Patch):
    space: SkewSplitSpace
    partners: range
    """The halves of the other side that the light list is drawn from."""

    def searcher(self) -> Searcher:
        return pkgutil.resolve_name(self.space.searcher_class)(self.space, self.partners)

    def forced_searchers(self) -> list[Searcher]:
        return [pkgutil.resolve_name(self.space.searcher_class)(self.space, self.partners, self.positions)]

    def holds(self, signs: str) -> bool:
        light = 1 - self.space.sweep(self.positions.start).side
        return self.space.halves.of(signs)[light] in self.partners and super().holds(signs)
