"""From searched ranges to rows of the table. Nothing else says `proved`."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from labs import sequences
from labs.engines import Space, space_named
from labs.errors import CheckFailed
from labs.ledger import witnesses
from labs.ledger.ranges import disjoint, unsearched
from labs.problem import Problem
from labs.proof import AUTO, BOTH, Cost, Proof, Result, engines_needed


def merge_proofs(proofs: Iterable[Proof]) -> Proof:
    """One proof from the pieces of one problem and numbering. A position searched twice counts once.

    Raises CheckFailed if witnesses disagree.
    """
    pieces = list(proofs)
    first = pieces[0]
    for piece in pieces:
        if (piece.problem, piece.numbering, piece.size) != (first.problem, first.numbering, first.size):
            raise CheckFailed(f"work on {_named(first)} cannot be merged with work on {_named(piece)}")
    ranges = [part for piece in pieces for part in piece.ranges]
    witnessed = [witness for piece in pieces for witness in piece.witnesses]
    if faults := witnesses.faults(first.size, witnessed):
        raise CheckFailed(f"{_named(first)}: {faults[0]}. Keep the results folder and report this")
    return replace(
        first,
        witnesses=witnesses.joined(first.size, witnessed),
        ranges=disjoint(ranges, partial(witnesses.nodes_before, first.size, witnessed)),
        sequences=_union(piece.sequences for piece in pieces),
        incumbent_source=_incumbent_source(pieces),
        hardware=_union(piece.hardware for piece in pieces),
        software=_union(piece.software for piece in pieces),
    )


def merged(proofs: Iterable[Proof]) -> dict[Problem, list[Proof]]:
    """For each problem, in order, one proof for each numbering."""
    pieces = defaultdict(list)
    for proof in proofs:
        pieces[proof.problem, proof.numbering].append(proof)
    by_problem = defaultdict(list)
    for key in sorted(pieces):
        by_problem[key[0]].append(merge_proofs(pieces[key]))
    return dict(by_problem)


def results_of(proofs: Iterable[Proof]) -> list[Result]:
    """One row for each problem. Raises CheckFailed if two engines disagree."""
    return [result_of(group) for group in merged(proofs).values()]


def result_of(proofs: Sequence[Proof], engine: str = AUTO, max_energy: int | None = None) -> Result:
    """The row of one problem, from one merged proof for each numbering.

    All of them must agree, but the row speaks only for the engine or engines that `engine` asks for.
    With `max_energy` it lists every class up to that energy, and `proved` says that the list is whole.
    """
    problem = proofs[0].problem
    for proof in proofs:
        checked_space(proof)
    energies = {signs: sequences.energy(signs) for proof in proofs for signs in proof.sequences}
    bound = min(energies.values(), default=None) if max_energy is None else max_energy
    listed = sorted((e, signs) for signs, e in energies.items() if bound is not None and e <= bound)
    for proof in proofs:
        require_found([proof], (signs for _, signs in listed))

    asked = [proof for proof in proofs if engine in (AUTO, BOTH, proof.engine)]
    left = {p.numbering: p.size if bound is None else unsearched(p.ranges, bound, 0, p.size) for p in asked}
    # Positions of different numberings never add up: an engine has come as far as its best numbering.
    shares: dict[str, float] = {}
    for proof in asked:
        shares[proof.engine] = max(shares.get(proof.engine, 0.0), 1 - left[proof.numbering] / proof.size)
    finished = {proof.engine for proof in asked if left[proof.numbering] == 0}
    if len(finished) >= engines_needed(BOTH):
        engine = BOTH
    elif engine == AUTO:
        engine = max(shares, key=lambda name: (name in finished, shares[name]))
    needed = engines_needed(engine)
    speaking = [proof for proof in asked if engine in (BOTH, proof.engine)]
    energy = listed[0][0] if listed else None
    return Result(
        kind=problem.kind,
        n=problem.n,
        energy=energy,
        merit_factor=None if energy is None else sequences.merit_factor(problem.n, energy),
        status="proved" if len(finished) >= needed else "partial",
        engine=engine,
        nodes=sum(part.nodes for proof in speaking for part in proof.ranges),
        cpu_seconds=sum((proof.cpu_seconds for proof in speaking), 0.0),
        sequences=tuple(signs for _, signs in listed),
        share=sum(heapq.nlargest(needed, shares.values())) / needed,
        incumbent_source=_incumbent_source(proofs),
        hardware=_union(proof.hardware for proof in speaking),
        software=_union(proof.software for proof in speaking),
        bound=bound,
        costs=tuple(sorted((_cost(name, asked) for name in sorted(finished)), key=lambda c: c.cpu_seconds)),
    )


def _cost(engine: str, proofs: Sequence[Proof]) -> Cost:
    ranges = [part for proof in proofs if proof.engine == engine for part in proof.ranges]
    return Cost(engine, sum(part.nodes for part in ranges), sum(part.cpu_seconds for part in ranges))


def longest_list(proofs: Sequence[Proof]) -> Result | None:
    """From merged proofs, where each position has the highest bound that it was searched under."""
    bounds = [min(r.bound for r in p.ranges) for p in proofs if not unsearched(p.ranges, 0, 0, p.size)]
    return result_of(proofs, AUTO, max(bounds)) if bounds else None


def checked_space(proof: Proof) -> Space:
    """The space of a proof, once its ranges and sequences are seen to belong there."""
    space = space_named(proof.problem, proof.numbering)
    if (proof.engine, proof.size) != (space.engine, space.size):
        raise CheckFailed(f"{_named(proof)} must have the {space.engine} engine and {space.size} positions")
    for part in proof.ranges:
        if not 0 <= part.start < part.stop <= space.size:
            raise CheckFailed(f"{_named(proof)} has no range from {part.start} to {part.stop}")
    for signs in proof.sequences:
        if not is_sequence_of(proof.problem, signs) or signs != sequences.canonical(signs):
            raise CheckFailed(f"{signs[:200]!r} is not a canonical sequence of {proof.problem}")
    return space


def is_sequence_of(problem: Problem, signs: str) -> bool:
    return (
        len(signs) == problem.n and not signs.strip("+-") and (not problem.skew or sequences.is_skew(signs))
    )


def require_found(pieces: Sequence[Proof], known: Iterable[str]) -> None:
    """A known class is a planted test: a search that has passed its position must have reported it."""
    first = pieces[0]
    for signs in sorted(set(known).difference(*(piece.sequences for piece in pieces))):
        if has_passed(pieces, signs):
            raise CheckFailed(
                f"the searches disagree on {first.problem}: the {first.engine} engine passed position "
                f"{space_named(first.problem, first.numbering).owner(signs)} and missed {signs}, of energy "
                f"{sequences.energy(signs)}. Keep the results folder and report this"
            )


def has_passed(pieces: Sequence[Proof], signs: str) -> bool:
    """Whether a range of these pieces, which share a numbering, must have reported the class."""
    energy, owner = sequences.energy(signs), space_named(pieces[0].problem, pieces[0].numbering).owner(signs)
    return any(r.start <= owner < r.stop and r.bound >= energy for piece in pieces for r in piece.ranges)


def _incumbent_source(proofs: Sequence[Proof]) -> str:
    """The source that goes with the least energy."""
    named = [proof for proof in proofs if proof.incumbent_source and proof.sequences]
    best = min(named, key=lambda proof: min(map(sequences.energy, proof.sequences)), default=None)
    return best.incumbent_source if best else ""


def _union(groups: Iterable[Iterable[str]]) -> tuple[str, ...]:
    return tuple(sorted({item for group in groups for item in group}))


def _named(proof: Proof) -> str:
    return f"{proof.problem} under {proof.numbering}"
