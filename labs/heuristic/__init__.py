"""A seeded local search for low energies. It proves nothing. docs/local-search.md describes it."""

import random

from labs import sequences
from labs.problem import Problem


def first_incumbent(problem: Problem, budget_seconds: float, seed: int = 0) -> str:
    """The best sequence of a tabu search. The same arguments give the same signs."""
    chance = random.Random(seed)
    free = [chance.choice("+-") for _ in range(problem.free_spins)]

    def flipped(index: int) -> str:
        signs = "".join([*free[:index], sequences.negated(free[index]), *free[index + 1 :]])
        return sequences.from_skew_half(signs) if problem.skew else signs

    best, recent = flipped(0), [-1]
    for _ in range(200 + int(budget_seconds * 500)):
        moves = [index for index in range(len(free)) if index not in recent]
        move = min(moves, key=lambda index: sequences.energy(flipped(index)))
        best = min(best, flipped(move), key=sequences.energy)
        free[move] = sequences.negated(free[move])
        recent = [move, *recent][: 1 + chance.randrange(len(free) // 2)]
    return sequences.canonical(best)
