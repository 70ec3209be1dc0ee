"""Check a proof with arithmetic of its own, so that a bug in the merge cannot vouch for itself.

Coverage, energies and classes are worked out again here, in the plainest way. From the rest of labs
come only the readers of the files, the comparison of witnesses, and the numbering: its size, and the owner
of each class.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from labs.certificates.certificate import ALTERED, Certificate
from labs.engines import Space, space_named
from labs.errors import BadInput
from labs.ledger import witnesses
from labs.problem import Problem
from labs.proof import Proof, SearchedRange, Status, Witness, blocks_of

MOST_FAULTS = 20
"""One is enough to fail, so a check stops once it has named so many."""


def energy_of(signs: str) -> int:
    s = _spins(signs)
    return sum(sum(s[i] * s[i + k] for i in range(len(s) - k)) ** 2 for k in range(1, len(s)))


def class_of(signs: str) -> str:
    """The alphabetically first of the images under reversal, negation and alternate negation."""
    s = _spins(signs)
    return min(
        "".join("+" if sign * twist**i * spin > 0 else "-" for i, spin in enumerate(order))
        for order in (s, s[::-1])
        for sign in (1, -1)
        for twist in (1, -1)
    )


def belongs_to(problem: Problem, signs: str) -> bool:
    if len(signs) != problem.n or not set(signs) <= {"+", "-"}:
        return False
    s, centre = _spins(signs), problem.n // 2
    return not problem.skew or all(s[centre - i] == (-1) ** i * s[centre + i] for i in range(centre + 1))


def _spins(signs: str) -> list[int]:
    return [1 if sign == "+" else -1 for sign in signs]


@dataclass
class Audit:
    """What one proof really shows, and everything that is wrong with it."""

    source: str
    proof: Proof
    faults: list[str] = field(default_factory=list)
    rechecked: int = 0
    """How many positions were searched again."""
    planted: int = 0
    """How many different classes were planted."""
    refereed: int = 0
    """How many different classes the engine and the referee were compared on."""
    own_witnesses: list[Witness] = field(default_factory=list)
    """Those that the recheck has made."""
    rival_witnesses: set[Witness] = field(default_factory=set)
    """Those of the other proofs in the same audit, under the same numbering."""

    @property
    def name(self) -> str:
        return f"{self.source}: {self.proof.problem}, {self.proof.numbering}"

    @cached_property
    def space(self) -> Space:
        return space_named(self.proof.problem, self.proof.numbering)

    @cached_property
    def energies(self) -> dict[str, int]:
        """Of each listed class."""
        valid = (signs for signs in self.proof.sequences if belongs_to(self.proof.problem, signs))
        return {class_of(signs): energy_of(signs) for signs in valid}

    @cached_property
    def energy(self) -> int | None:
        return min(self.energies.values(), default=None)

    @property
    def optima(self) -> set[str]:
        return {signs for signs, energy in self.energies.items() if energy == self.energy}

    @cached_property
    def covered(self) -> list[range]:
        """The positions searched under a bound no lower than the least energy, in disjoint runs."""
        return [] if self.energy is None else self._covered_under(self.energy)

    @cached_property
    def bound(self) -> int | None:
        """The highest energy up to which the list is whole."""
        bounds = sorted({searched.bound for searched in self.proof.ranges}, reverse=True)
        return next((b for b in bounds if self._covered_under(b) == [range(self.proof.size)]), None)

    @property
    def classes_up_to_bound(self) -> int:
        return sum(energy <= (self.bound or 0) for energy in self.energies.values())

    def _covered_under(self, bound: int) -> list[range]:
        runs: list[range] = []
        for searched in sorted(self.proof.ranges):
            if searched.bound < bound or not self.fits(searched):
                continue
            if runs and searched.start <= runs[-1].stop:
                runs[-1] = range(runs[-1].start, max(runs[-1].stop, searched.stop))
            else:
                runs.append(range(searched.start, searched.stop))
        return runs

    @property
    def share(self) -> float:
        return sum(map(len, self.covered)) / max(self.proof.size, 1)

    @property
    def status(self) -> Status:
        return "proved" if self.covered == [range(self.proof.size)] else "partial"

    def omits(self, signs: str) -> bool:
        """Whether a range must have met this sequence's class, under its own bound, and it is not listed."""
        if class_of(signs) in self.energies:
            return False
        owner, energy = self.space.owner(signs), energy_of(signs)
        return any(each.start <= owner < each.stop and energy <= each.bound for each in self.proof.ranges)

    def omissions(self, sources: Mapping[str, str]) -> list[str]:
        """A fault for each of these sequences that it omits. Each maps to words that say how it is known."""
        return [
            f"it has missed {signs}, of energy {energy_of(signs)}, which {sources[signs]}"
            for signs in filter(self.omits, sources)
        ]

    @property
    def blocks(self) -> int:
        return len(blocks_of(self.proof.size, range(self.proof.size)))

    @property
    def witnessed_blocks(self) -> int:
        return 0 if self.faults else witnesses.witnessed_blocks(self.proof)

    @property
    def double_checked_blocks(self) -> int:
        every = (*self.proof.witnesses, *self.own_witnesses, *self.rival_witnesses)
        return 0 if self.faults else witnesses.double_checked_blocks(replace(self.proof, witnesses=every))

    def shortfall(self) -> str:
        """Why a partial proof is not whole: its first hole."""
        if self.energy is None:
            return "it lists no sequence"
        edges = [0, *(edge for run in self.covered for edge in (run.start, run.stop)), self.proof.size]
        start, stop = next((a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b)
        bounds = [each.bound for each in self.proof.ranges if each.start <= start < each.stop]
        if bounds and max(bounds) < self.energy:
            return (
                f"position {start} was searched under the bound {max(bounds)}, below the energy {self.energy}"
            )
        return f"there is a gap: positions {start} to {stop - 1} are not covered"

    def fits(self, searched: SearchedRange) -> bool:
        return 0 <= searched.start < searched.stop <= self.proof.size


def audit_proof(source: str, proof: Proof) -> Audit:
    """Check that the numbering, the ranges, the sequences and the witnesses are those of the problem."""
    audit = Audit(source, proof)
    audit.faults += _numbering_faults(audit)
    audit.faults += [
        f"the range from {searched.start} to {searched.stop} is not within the {proof.size} positions"
        for searched in proof.ranges
        if not audit.fits(searched)
    ]
    audit.faults += [
        f"{signs!r:.160} is not a sequence of {proof.problem}"
        for signs in proof.sequences
        if not belongs_to(proof.problem, signs)
    ]
    audit.faults += witnesses.faults(proof.size, proof.witnesses)[:MOST_FAULTS]
    return audit


def _numbering_faults(audit: Audit) -> Iterator[str]:
    proof = audit.proof
    try:
        space = audit.space
    except BadInput as error:
        yield str(error)
        return
    if proof.size != space.size:
        yield f"{space.numbering} has {space.size} positions for {proof.problem}, not {proof.size}"
    if proof.engine != space.engine:
        yield f"{space.numbering} belongs to the {space.engine} engine, not to {proof.engine!r}"


def audit_certificate(source: str, certificate: Certificate) -> Audit:
    audit = audit_proof(source, certificate.proof)
    if not audit.faults:
        audit.faults += _false_claims(certificate, audit)
    if not certificate.intact:
        audit.faults.append(ALTERED)
    return audit


def _false_claims(certificate: Certificate, audit: Audit) -> Iterator[str]:
    proof = certificate.proof
    for numbering in sorted(set(certificate.range_numberings) - {proof.numbering}):
        yield f"it mixes ranges of two numberings, {proof.numbering} and {numbering!r}"
    for earlier, later in pairwise(sorted(proof.ranges)):
        if later.start < earlier.stop:
            yield f"position {later.start} is counted twice"
    for signs, stated in zip(proof.sequences, certificate.sequence_energies, strict=True):
        if stated != energy_of(signs):
            yield f"{signs} has energy {energy_of(signs)}, not {stated}"
    if sorted(proof.sequences) != sorted(audit.energies):
        yield "it must list each class once, by its alphabetically first member"
    if certificate.energy != audit.energy:
        yield f"it states the energy {certificate.energy}, but the least of its sequences is {audit.energy}"
    if certificate.status != audit.status:
        reason = audit.shortfall() if audit.status == "partial" else "its ranges cover every position"
        yield f"it says {certificate.status!r}, but {reason}"
