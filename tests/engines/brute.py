"""The smallest engine that works: a position is a sequence. CONTRIBUTING.md takes it as its example."""

from dataclasses import dataclass

from labs import sequences
from labs.engines import finds
from labs.engines.interface import Space, Step

_POSITIONS_PER_STEP = 10_000


@dataclass(frozen=True)
class BruteSpace(Space):
    """Bit i of a position is set when spin i is −1. A class belongs to its canonical member."""

    engine = "brute"
    numbering = "brute-1"
    searcher_class = f"{__name__}:BruteSearcher"

    @property
    def size(self):
        return 1 << self.problem.n

    def owner(self, signs):
        return sum((sign == "-") << i for i, sign in enumerate(sequences.canonical(signs)))

    @property
    def model_seconds(self):
        return 2e-5 * self.size


class BruteSearcher:
    def __init__(self, space):
        self._space = space

    def advance(self, start, stop, bound):
        positions, spins = range(start, stop)[:_POSITIONS_PER_STEP], range(self._space.problem.n)
        candidates = ("".join("+-"[(position >> i) & 1] for i in spins) for position in positions)
        return Step(
            positions.stop, len(positions), finds.owned_finds(self._space, candidates, positions, bound)
        )
