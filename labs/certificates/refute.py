"""What can show a proof to be false with no search, although its bookkeeping is right."""

import heapq
from collections.abc import Iterator, Sequence

from labs import published, sequences
from labs.certificates.audit import MOST_FAULTS, Audit
from labs.ledger import witnesses
from labs.problem import Problem

_SHORTFALL = 10
_LEAST_JUDGED_SHARE = 1 / 16
_LEAST_JUDGED_NODES = 100
_CLASSES_FLIPPED = 10


def refute(audits: Sequence[Audit]) -> None:
    """Add a fault to each sound proof that conflicts with another, or lacks an easy sequence or the work."""
    sound = [audit for audit in audits if not audit.faults]
    for audit in sound:
        rivals = [each for each in audits if each.proof.problem == audit.proof.problem]
        sources = {signs: f"{rival.source} lists" for rival in rivals for signs in sorted(rival.optima)}
        audit.faults += audit.omissions(sources)
        _compare_witnesses(audit, sound)
        if not audit.faults:
            audit.faults += [*_lack_of_work(audit), *audit.omissions(_easy_sequences(audit))][:MOST_FAULTS]


def _compare_witnesses(audit: Audit, sound: Sequence[Audit]) -> None:
    proof = audit.proof
    for rival in sound:
        if rival is not audit and rival.space == audit.space:
            audit.rival_witnesses.update(rival.proof.witnesses)
            unequal = witnesses.faults(proof.size, proof.witnesses + rival.proof.witnesses)
            audit.faults += [f"it disagrees with {rival.source}: {fault}" for fault in unequal[:1]]


def _easy_sequences(audit: Audit) -> dict[str, str]:
    """Those within the highest bound, the best first, each with how it is known."""
    highest = max((searched.bound for searched in audit.proof.ranges), default=-1)
    known = dict(_neighbours(audit)) | dict(_published(audit.proof.problem))
    ranked = sorted((sequences.energy(signs), signs) for signs in known)
    return {signs: known[signs] for energy, signs in ranked if energy <= highest}


def _published(problem: Problem) -> Iterator[tuple[str, str]]:
    """A skew-symmetric sequence is an ordinary one too."""
    for each in Problem("skew", problem.n) if problem.n % 2 else problem, problem:
        if record := published.known(each):
            yield from ((signs, f"is published ({record.source})") for signs in record.sequences)


def _neighbours(audit: Audit) -> Iterator[tuple[str, str]]:
    """These show a bound that was raised far past what was searched."""
    problem = audit.proof.problem
    for signs in heapq.nsmallest(_CLASSES_FLIPPED, audit.energies, key=audit.energies.__getitem__):
        for spin in range(problem.free_spins):
            yield sequences.flipped(signs, [spin], problem.skew), "is one flip from a listed sequence"


def _lack_of_work(audit: Audit) -> Iterator[str]:
    nodes, least = sum(searched.nodes for searched in audit.proof.ranges), least_nodes(audit)
    if nodes < least:
        yield f"it holds too little work: {nodes:,} nodes, where a real search has far more than {least:,}"


def least_nodes(audit: Audit) -> int:
    """Far fewer than any honest search has. A false alarm would lock good work in its folder."""
    if audit.energy is None or audit.share < _LEAST_JUDGED_SHARE:
        return 0
    n = audit.proof.problem.n
    # Every engine's nodes grow faster than this with the bound, between merit factors of 11 and 8.
    looseness = (11 / max(sequences.merit_factor(n, audit.energy), 8)) ** (n / 20)
    # A small part of a space can be nearly free, so its share is squared.
    least = int(audit.space.fewest_nodes * looseness * audit.share**2 / _SHORTFALL)
    return least if least >= _LEAST_JUDGED_NODES else 0
