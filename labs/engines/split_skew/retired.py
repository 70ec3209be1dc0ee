"""The skew split's former numbering, under which begun work is finished."""

from functools import cached_property

from labs.engines.split_skew.halves import LoadShape
from labs.engines.split_skew.space import SkewSplitSpace, growth


class HingeSpace(SkewSplitSpace):
    """One sweep for each side, and a load that counts only the power above its target."""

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
