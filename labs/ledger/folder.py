"""Reading the work in a results folder, and adding work that was done elsewhere."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from labs import store
from labs.engines import Space, space_named
from labs.errors import BadInput
from labs.files import remove_drafts
from labs.ledger import database, incumbents, layout
from labs.ledger.database import OnDamage
from labs.ledger.locks import try_lock, wait_for_lock
from labs.ledger.merge import checked_space, merge_proofs, require_found
from labs.problem import Problem
from labs.proof import Incumbent, Proof
from labs.store import DamagedFile, Record


def refuse(damage: DamagedFile) -> None:
    raise damage


def repair(damage: DamagedFile) -> None:
    """Set the file aside, unless a process holds its lock: that one has the work, and writes it anew."""
    if lock := try_lock(layout.lock_path(damage.path)):
        with lock:
            layout.set_aside(damage)


def load_proofs(folder: Path, on_damage: OnDamage = refuse) -> list[Proof]:
    """Everything known in a results folder, as unmerged pieces. It only reads, so jobs may be running."""
    return [piece for piece in pieces_in(folder, on_damage) if piece.has_work]


def pieces_in(folder: Path, on_damage: OnDamage, problems: Sequence[Problem] | None = None) -> list[Proof]:
    """The pieces of some problems or of all, with an empty one for a search that is only planned."""
    database.read(folder, on_damage)  # later reads pass over any damage
    wanted = problems_in(folder) if problems is None else problems
    return [piece for problem in wanted for piece in _pieces_of(folder, problem, on_damage)]


def problems_in(folder: Path) -> list[Problem]:
    return sorted({*layout.problems_in(folder), *database.read(folder)})


def records_of(folder: Path, space: Space, paths: Iterable[Path], on_damage: OnDamage) -> list[Record]:
    """Those of some checkpoints, and that of labs.sqlite."""
    kept = database.kept(folder, space.problem).records
    return read_records(space, paths, on_damage) + [r for r in kept if r.proof.numbering == space.numbering]


def _pieces_of(folder: Path, problem: Problem, on_damage: OnDamage) -> list[Proof]:
    """For each numbering, a piece that holds the incumbent alone, and then one piece for each file."""
    shared = incumbents.shared(folder, problem)
    records = {
        space: records_of(folder, space, layout.checkpoints_in(folder, space), on_damage)
        for space in _spaces_in(folder, problem)
    }
    stored = incumbents_of(record for group in records.values() for record in group)
    best = incumbents.best_of([shared, *stored])
    pieces = []
    for space, group in records.items():
        head, searched = empty_proof(space), [record.proof for record in group]
        if best:
            require_found([head, *searched], [best.signs])
            head = replace(head, sequences=(best.signs,), incumbent_source=best.source)
        pieces += [head, *searched]
    return pieces


def add_proof(folder: Path, proof: Proof) -> None:
    """Store work from elsewhere, so that a run in this folder goes on from it."""
    space = checked_space(proof)
    layout.make_writable(folder)
    path = layout.space_folder(folder, space) / layout.IMPORTED
    with wait_for_lock(layout.lock_path(path)):
        whole = merge_proofs([*(record.proof for record in read_locked(space, path)), proof])
        best = incumbents.best_of(Incumbent(signs, whole.incumbent_source) for signs in whole.sequences)
        try:
            store.write(path, [Record(whole, best.signs if best else None)])
        except OverflowError:
            raise BadInput(f"the work on {proof.problem} holds a number too large to store") from None
    if best:
        incumbents.offer(folder, proof.problem, best)


def _spaces_in(folder: Path, problem: Problem) -> list[Space]:
    kept = (record.proof.numbering for record in database.kept(folder, problem).records)
    try:
        return [
            space_named(problem, name) for name in sorted({*layout.numberings_in(folder, problem), *kept})
        ]
    except BadInput as error:
        raise BadInput(f"{folder}, {problem}: {error}; upgrade labs, or use another results folder") from None


def read_records(space: Space, paths: Iterable[Path], on_damage: OnDamage) -> list[Record]:
    """The record of each file that exists."""
    records = []
    for path in paths:
        try:
            records += _read(space, path)
        except DamagedFile as damage:
            on_damage(damage)
    return records


def read_locked(space: Space, path: Path) -> list[Record]:
    """For the holder of the file's lock: its record, or none if it is missing or has to be set aside."""
    remove_drafts(path)
    try:
        return _read(space, path)
    except DamagedFile as damage:
        layout.set_aside(damage)
        return []


def incumbents_of(records: Iterable[Record]) -> list[Incumbent]:
    sources = {record.incumbent: record.proof.incumbent_source for record in records if record.incumbent}
    return [Incumbent(signs, source) for signs, source in sources.items()]


def empty_proof(space: Space) -> Proof:
    return Proof(space.problem, space.engine, space.numbering, space.size, ranges=(), sequences=())


def _read(space: Space, path: Path) -> list[Record]:
    try:
        records = store.read(path)
    except FileNotFoundError:
        return []
    if [(r.proof.problem, r.proof.numbering) for r in records] != [(space.problem, space.numbering)]:
        raise DamagedFile(path, f"it is no checkpoint of {space.problem} under {space.numbering}")
    return records
