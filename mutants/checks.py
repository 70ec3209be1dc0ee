"""The checks that a user's machine can make of a kernel. `python -m mutants.checks CHECK ENTRY` runs one.

Only the last compares with a value that a sound kernel recorded. The others would also catch a fault that
had been there from the start.
"""

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from labs import published
from labs.certificates.audit import Audit
from labs.certificates.audit_files import audit_checkpoints
from labs.engines.registry import NUMBERINGS, Numbering
from labs.errors import CheckFailed
from labs.ledger.folder import empty_proof
from labs.ledger.layout import Shard
from labs.problem import Problem
from labs.proof import block_size
from labs.work import selftest, worker

PLANTS = 100
FEWER_PLANTS = {("fold-ordinary-1", 67): 10}
"""At an odd length the ordinary fold's bound is N higher, and one plant takes it about ten seconds."""
PLANT_LENGTHS = {"ordinary": (70, 67), "skew": (109, 149)}
_LONGEST_SETUP_SECONDS = 20
"""A plant needs a stage's whole lists, which take the skew split minutes at the longest lengths."""
REFEREE_SECONDS = 10
REFEREE_LENGTHS = {"ordinary": (67, 68, 70), "skew": (121, 123)}
"""Past the published proofs, with both parities. The engine's limit is tried too."""
_SHARD_SECONDS = 4
_SHORTEST_BLOCK_SECONDS = 0.2


def _audit_of(entry: Numbering, n: int) -> Audit:
    return Audit("a mutant", empty_proof(entry.space_of(Problem(entry.kind, n))))


def _require_sound(audit: Audit) -> None:
    if audit.faults:
        raise CheckFailed(f"{audit.proof.problem}: {audit.faults[0]}")


def audit_plants(entry: Numbering) -> None:
    from labs.certificates import recheck

    for audit in (_audit_of(entry, n) for n in PLANT_LENGTHS[entry.kind] if n <= entry.longest):
        if audit.space.model_setup_seconds < _LONGEST_SETUP_SECONDS:
            count = FEWER_PLANTS.get((entry.name, audit.space.problem.n), PLANTS)
            recheck.plant(audit, audit.space.searcher(), count, seed=0)
            _require_sound(audit)


def audit_referee(entry: Numbering) -> None:
    from labs.certificates.referee import referee

    for n in *REFEREE_LENGTHS[entry.kind], entry.longest:
        audit = _audit_of(entry, n)
        referee(audit, REFEREE_SECONDS, seed=0)
        _require_sound(audit)


def audit_recheck(entry: Numbering) -> None:
    """The mutant searches a shard across the edges of blocks and of a stage, and rechecks its own work."""
    from labs.certificates import recheck

    spaces = (entry.space_of(Problem(entry.kind, n)) for n in range(3, entry.longest, 2))
    space = next(s for s in spaces if s.model_seconds * block_size(s.size) / s.size > _SHORTEST_BLOCK_SECONDS)
    width, known = int(space.size * _SHARD_SECONDS / space.model_seconds), published.known(space.problem)
    assert known
    edge = space.stage_around(space.size // 2).start or space.size // 3
    shard = Shard(space, edge - width // 2, edge + width // 2)
    worker.check_kernel = lambda kind, numbering: None  # type: ignore[assignment]
    with tempfile.TemporaryDirectory() as folder:
        worker.Worker(worker.Terms(Path(folder), 30, known.energy)).search(shard)
        (audit,) = audit_checkpoints(Path(folder))
    recheck.recheck(audit, space.searcher(), 1, seed=0)
    _require_sound(audit)


CHECKS: dict[str, Callable[[Numbering], object]] = {
    "self-test: list": selftest.check_list,
    "self-test: plants": selftest.find_plants,
    "audit: referee": audit_referee,
    "audit: plants": audit_plants,
    "audit: recheck": audit_recheck,
    "self-test: witness": lambda entry: selftest.check_kernel(entry.kind, entry.name),
}

if __name__ == "__main__":
    CHECKS[sys.argv[1]](NUMBERINGS[int(sys.argv[2])])
