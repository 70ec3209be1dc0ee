"""Writing labs.sqlite. Each command that adds work ends here, so that the file alone holds all of it."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path

from labs import sequences, store
from labs.files import remove_drafts
from labs.ledger import database, folder, incumbents, layout
from labs.ledger.database import Kept
from labs.ledger.locks import wait_for_lock
from labs.ledger.merge import has_passed, merged, result_of
from labs.problem import Problem
from labs.proof import Proof
from labs.store import Record


def keep(results: Path) -> dict[Problem, list[Proof]]:
    """Bring labs.sqlite up to date, and return its proofs. Jobs may be running."""
    path = results / layout.DATABASE
    with wait_for_lock(layout.lock_path(path)):
        remove_drafts(path)
        before = database.read(results, layout.set_aside)
        proofs = merged(folder.load_proofs(results, folder.repair))
        if (now := to_keep(results, proofs)) != before:
            store.write(
                path,
                [record for kept in now.values() for record in kept.records],
                results=[vars(result_of(group)) for group in proofs.values()],
                incumbents=[vars(p) | asdict(kept.incumbent) for p, kept in now.items() if kept.incumbent],
                searches=[
                    vars(problem) | {"name": name, "content": content}
                    for problem, kept in now.items()
                    for name, content in kept.searches.items()
                ],
            )
    return proofs


def to_keep(results: Path, proofs: Mapping[Problem, Sequence[Proof]]) -> dict[Problem, Kept]:
    """What labs.sqlite should hold, given the merged proofs of the folder that have work."""
    whole = {}
    for problem in folder.problems_in(results):
        records = [_record(proof) for proof in proofs.get(problem, ())]
        best = incumbents.best_of([incumbents.shared(results, problem), *folder.incumbents_of(records)])
        if (kept := Kept(records, best, incumbents.saved_searches(results, problem))) != Kept():
            whole[problem] = kept
    return whole


def _record(proof: Proof) -> Record:
    """An incumbent that is still to be found stays apart from the finds, or no search could miss it."""
    best = min(proof.sequences, key=sequences.energy, default=None)
    if best and not has_passed([proof], best):
        proof = replace(proof, sequences=tuple(signs for signs in proof.sequences if signs != best))
    return Record(proof, best)
