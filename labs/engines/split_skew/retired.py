"""The skew split's former numbering, under which begun work is finished."""

from functools import cached_property

from labs.engines.split_skew.halves import LoadShape
from labs.engines.split_skew.space import SkewSplitSpace, growth


class HingeSpace(SkewSplitSpace):
    """One sweep for each side, and a load that counts only the power above its target.

    A position is just a half: those of side 0 in order, and then those of side 1. At N = 141, the light list
    takes up to 8 GB.

    In the terms of docs/math/split-skew.md, and with T = 0.78 N, φ(a) = (a² − T)₊² − (N − T)²/2.
    Since Σ(a² + b² − T)² = 2ME + M(N − T)², inequality (2) holds with

        h₊(a, b) = (a² + b² − T)₊² − (a² − T)₊² − (b² − T)₊².

    That is 0 at a = b = 0, and its derivative in a² is 2(a² + b² − T)₊ − 2(a² − T)₊ ≥ 0. So it too is never
    negative, and rises with both amplitudes. In the error analysis, |φ′| ≤ 4a³ and a term is at most a⁴,
    so each step holds with room to spare.
    """

    numbering = "split-skew-1"
    shape = LoadShape(target_percent=78, reach_percent=0, least_excess=0)
    stretch_positions = 1 << 16

    def chunk_size(self, side: int) -> int:
        return self.halves.count(side)

    def lot_size(self, side: int) -> int:
        return self.halves.count(1 - side)

    @cached_property
    def peak_order(self) -> list[tuple[int, ...]]:
        return [()]

    def _peaks_of(self, side: int, half: int) -> tuple[int, ...]:
        return ()

    @property
    def grain(self) -> int:
        return 1

    @property
    def fewest_nodes(self) -> float:
        return 7e9 * 1.29 ** (self.problem.n - 91)

    @property
    def model_seconds(self) -> float:
        return 8000 * growth(self.problem.n, 1.29, 1.345) + 5e-8 * self.size

    @property
    def model_setup_seconds(self) -> float:
        return 1.8e-8 * self.lot_size(1)

    @property
    def memory_mb(self) -> int:
        return 500 + int(self.lot_size(1) * 0.015 * 0.94 ** (self.problem.n - 119) * self.light_bytes / 2**20)

    @property
    def most_list_mb(self) -> int:
        return 4 * self.memory_mb
