"""The referee: a second search that prunes nothing. See docs/certificates.md, "The referee".

A piece is a good sequence, with some of its spins set in every way. The referee works out each energy in it.
The engine searches a patch around that sequence, and the two must list the same classes of the piece.
"""

import random
import time
from collections import Counter
from dataclasses import dataclass

import numpy as np

from labs import sequences
from labs.certificates.audit import MOST_FAULTS, Audit
from labs.certificates.recheck import good_class, walk_seconds
from labs.engines.finds import all_steps
from labs.engines.interface import Patch
from labs.errors import BadInput
from labs.vector.jit import kernel
from labs.vector.memory import Array

MOST_MOVES = 20
_MOST_SEQUENCES = 100
_WALK_SHARE = 1e-6
"""The local search that finds a centre gets this share of the proof's cost."""
_RISE, _FALL = 1.02, 0.95
_MOST_IDLE_PIECES = 50
"""A short length soon has no new class to show."""


@dataclass(frozen=True)
class Piece:
    """The classes in a patch that have a member which some of the moves make from `centre`."""

    patch: Patch
    centre: str
    moves: list[tuple[int, ...]]
    """Some of `Space.moves`."""

    def sequence(self, flips: int) -> str:
        chosen = (spin for bit, move in enumerate(self.moves) if (flips >> bit) & 1 for spin in move)
        return sequences.flipped(self.centre, chosen, self.patch.space.problem.skew)

    def energies(self) -> Array:
        """Of each sequence, by its flips."""
        centre, count = np.array(sequences.to_spins(self.centre), np.int16), len(self.moves)
        moved = [np.flatnonzero(centre != sequences.to_spins(self.sequence(1 << k))) for k in range(count)]
        starts = np.cumsum([0, *map(len, moved)])
        return _every_energy(centre, np.concatenate([starts[:0], *moved]), starts)

    def holds(self, signs: str) -> bool:
        is_near = any(image == self.sequence(self._flips_towards(image)) for image in sequences.images(signs))
        return is_near and self.patch.holds(signs)

    def _flips_towards(self, signs: str) -> int:
        return sum((signs[move[0]] != self.centre[move[0]]) << bit for bit, move in enumerate(self.moves))


def referee(audit: Audit, seconds: float, seed: int) -> None:
    """Compare the two searches on one piece after another. The first piece compiles, and is not timed."""
    space, chance = audit.space, random.Random(seed)
    compared: set[str] = set()
    deadline, ceiling, engine_lead, idle = None, 0.0, 0.0, 0
    while not audit.faults and idle < _MOST_IDLE_PIECES and not _has_passed(deadline):
        began = time.monotonic()
        centre = good_class(space.problem, walk_seconds(space, _WALK_SHARE), chance)
        piece = piece_around(space.patch(centre, chance), centre)
        ceiling = ceiling or sequences.energy(centre)
        bound, expected = list_plainly(piece, int(ceiling))
        halfway = time.monotonic()
        found = _list_by_engine(piece, bound, deadline)
        if found is not None:
            audit.faults += _faults(audit, piece, bound, expected, found)[:MOST_FAULTS]
            compared |= expected
        idle = idle + 1 if len(compared) == audit.refereed else 0
        audit.refereed = len(compared)
        if deadline is None:
            deadline = time.monotonic() + seconds
        else:
            # A loose bound compares more classes and costs the engine dearly: it gets half of the time.
            engine_lead += (time.monotonic() - halfway) - (halfway - began)
            is_too_loose = engine_lead > 0 or found is None
            ceiling = min(ceiling * (_FALL if is_too_loose else _RISE), space.problem.n**3)


def _list_by_engine(piece: Piece, bound: int, deadline: float | None) -> Counter[str] | None:
    """None if the time runs out, or if the engine refuses a bound that was raised."""
    found: Counter[str] = Counter()
    try:
        for _, step in all_steps(piece.patch.searcher(), piece.patch.positions, bound):
            found.update(filter(piece.holds, step.finds))
            if _has_passed(deadline):
                return None
    except BadInput:
        if bound == sequences.energy(piece.centre):
            raise
        return None
    return found


def _has_passed(deadline: float | None) -> bool:
    return deadline is not None and time.monotonic() > deadline


def _faults(audit: Audit, piece: Piece, bound: int, expected: set[str], found: Counter[str]) -> list[str]:
    positions = piece.patch.positions
    where = f"positions {positions.start} to {positions.stop - 1}, under the bound {bound}"
    differences = [
        f"in {where}, the engine lists {signs} {found[signs]} times, and the referee {int(signs in expected)}"
        for signs in sorted({*expected, *found})
        if found[signs] != (signs in expected)
    ]
    return differences + audit.omissions(dict.fromkeys(sorted(expected), "the referee finds"))


def piece_around(patch: Patch, centre: str) -> Piece:
    """Take the moves that stay in the patch and cost the least, so as to meet the most classes."""
    moved = {move: sequences.flipped(centre, move, patch.space.problem.skew) for move in patch.space.moves()}
    ranked = sorted((sequences.energy(signs), move) for move, signs in moved.items() if patch.holds(signs))
    return Piece(patch, centre, [move for _, move in ranked[:MOST_MOVES]])


def list_plainly(piece: Piece, ceiling: int) -> tuple[int, set[str]]:
    """A bound, and the piece's classes within it.

    The bound is the energy of a sequence, so that the engine's margins are needed in full. It admits the
    centre, and beyond that no more than the ceiling and a short list allow.
    """
    energies = piece.energies()
    lowest = np.sort(energies[energies <= ceiling])[:_MOST_SEQUENCES]
    bound = int(lowest.max(initial=energies[0]))
    within = map(piece.sequence, np.flatnonzero(energies <= bound).tolist())
    return bound, set(filter(piece.patch.holds, map(sequences.canonical, within)))


@kernel
def _every_energy(spins: Array, moved: Array, starts: Array) -> Array:
    """Entry i is the energy after the moves whose bits are set in i. Move k's spins begin at `starts[k]`.

    Flipping s_i changes C_k by −2 s_i (s_{i+k} + s_{i−k}). In Gray's order each step is one move.
    """
    n = len(spins)
    forwards, backwards, lags = np.zeros(2 * n, np.int16), np.zeros(2 * n, np.int16), np.zeros(n, np.int16)
    for i in range(n):
        forwards[i] = backwards[n - 1 - i] = spins[i]
        for k in range(1, n - i):
            lags[k - 1] += spins[i] * spins[i + k]
    energies, flips = np.empty(1 << len(starts) - 1, np.int32), 0
    for step in range(len(energies)):
        if step:
            move = 0
            while not (step >> move) & 1:
                move += 1
            flips ^= 1 << move
            for i in moved[starts[move] : starts[move + 1]]:
                after, before, change = forwards[i + 1 :], backwards[n - i :], -2 * forwards[i]
                for k in range(n - 1):
                    lags[k] += change * (after[k] + before[k])
                forwards[i] = backwards[n - 1 - i] = -forwards[i]
        energy = 0
        for k in range(n - 1):
            energy += lags[k] * lags[k]
        energies[flips] = energy
    return energies
