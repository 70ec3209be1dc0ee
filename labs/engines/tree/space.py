"""The tree's numbering: a position is a prefix of decisions, and a class belongs to its leader's."""

from dataclasses import dataclass
from functools import cached_property

from labs import sequences
from labs.engines.interface import Space
from labs.problem import Problem

# Prestwich's templates, as run lengths: 67 spins, 68 spins, and the first 60 of a skew-symmetric 119.
_ODD_TEMPLATE = "12112111211222B2221111111112224542"
_EVEN_TEMPLATE = "11111111141147232123251412112221212"
_SKEW_TEMPLATE = "11331111311332321211561311512"

DECISIONS_BELOW_POSITION = 24


def template(problem: Problem) -> str:
    """The value that each spin tries first: the middle of a known sequence, padded with `+` past its ends."""
    code = _SKEW_TEMPLATE if problem.skew else _ODD_TEMPLATE if problem.n % 2 else _EVEN_TEMPLATE
    known = sequences.from_runs(int(run, 36) for run in code)
    if problem.skew:
        return sequences.from_skew_half(known[-problem.free_spins :].rjust(problem.free_spins, "+"))
    cut = max(len(known) - problem.n, 0) // 2
    return known[cut : len(known) - cut].center(problem.n, "+")


def decision_order(problem: Problem) -> list[int]:
    """The spin that each decision sets, outermost first. A skew decision sets its mirror image too."""
    if problem.skew:
        return list(range(problem.free_spins))
    return [problem.n - 1 - step // 2 if step % 2 else step // 2 for step in range(problem.n)]


@dataclass(frozen=True)
class TreeSpace(Space):
    """Bit i of a position is decision i: 0 for the template's value, 1 for the other.

    The first decision is the lowest bit, so every range holds an even share of the leaders.
    """

    engine = "tree"
    numbering = "tree-1"
    searcher_class = "labs.engines.tree.searcher:TreeSearcher"

    @cached_property
    def prefix_decisions(self) -> int:
        """How many decisions a position fixes: an even number that leaves at least one open."""
        total = self.problem.free_spins
        return max(total - DECISIONS_BELOW_POSITION + 1, min(total - 1, 8)) // 2 * 2

    @property
    def size(self) -> int:
        return 1 << self.prefix_decisions

    def owner(self, signs: str) -> int:
        first_choice, order = template(self.problem), decision_order(self.problem)
        leader = min([image[p] != first_choice[p] for p in order] for image in sequences.images(signs))
        return sum(bit << i for i, bit in enumerate(leader[: self.prefix_decisions]))

    @property
    def fewest_nodes(self) -> float:
        n = self.problem.n
        return 1.6e9 * 1.32 ** (n - 89) if self.problem.skew else 7e8 * 1.73 ** (n - 48)

    @property
    def model_seconds(self) -> float:
        n = self.problem.n
        return 2.2 * 1.33 ** (n - 75) if self.problem.skew else 1.1 * 1.73 ** (n - 39)
