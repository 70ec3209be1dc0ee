"""Audit what a user names: certificates, folders of them, and results folders with their tables."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from labs import sequences, store
from labs.certificates import certificate
from labs.certificates.audit import Audit, audit_certificate, audit_proof, belongs_to, class_of, energy_of
from labs.certificates.refute import refute
from labs.engines.registry import engine_names
from labs.errors import BadInput
from labs.ledger import layout
from labs.ledger.folder import load_proofs
from labs.problem import Problem
from labs.proof import BOTH, Proof, engines_needed
from labs.text import read_text

TABLE = "optimality.csv"


@dataclass
class Findings:
    audits: list[Audit] = field(default_factory=list)
    table_faults: list[str] = field(default_factory=list)

    @property
    def faults(self) -> list[str]:
        named = (f"{audit.name}: {fault}" for audit in self.audits for fault in audit.faults)
        return [*named, *self.table_faults]


@dataclass(frozen=True)
class Row:
    """What a table claims of one problem."""

    problem: Problem
    status: str
    engine: str
    energy: int | None
    sequences: Sequence[str]


def audit_paths(paths: Sequence[Path]) -> Findings:
    """Each proof stands alone, and none may have missed a sequence that another lists."""
    findings = Findings()
    for path in paths:
        if is_results_folder(path):
            audits = audit_checkpoints(path)
            findings.table_faults += _table_faults(path, audits)
        else:
            audits = [audit_certificate(str(file), certificate.load(file)) for file in _certificates_at(path)]
        if not audits and not findings.table_faults:
            raise BadInput(f"{path} holds no results and no certificates")
        findings.audits += audits
    refute(findings.audits)
    return findings


def is_results_folder(path: Path) -> bool:
    return bool({layout.CHECKPOINTS, layout.DATABASE, TABLE} & set(layout.names_in(path)))


def audit_checkpoints(folder: Path, added: Sequence[Proof] = ()) -> list[Audit]:
    """The pieces of each problem and numbering, side by side: unmerged, so ranges may overlap.

    With `added`, it is the folder as it would be with those pieces too.
    """
    groups: dict[tuple[Problem, str, str, int], list[Proof]] = defaultdict(list)
    for piece in *load_proofs(folder), *added:
        groups[piece.problem, piece.numbering, piece.engine, piece.size].append(piece)
    pooled = (
        replace(
            pieces[0],
            ranges=tuple(searched for piece in pieces for searched in piece.ranges),
            sequences=tuple(sorted({signs for piece in pieces for signs in piece.sequences})),
            witnesses=tuple(witness for piece in pieces for witness in piece.witnesses),
        )
        for pieces in groups.values()
    )
    return [audit_proof(str(folder), proof) for proof in pooled]


def _certificates_at(path: Path) -> list[Path]:
    names = layout.names_in(path)
    # Copies made on a Mac come with a hidden `._` file beside each real one.
    files = [path / name for name in names if name.lower().endswith(".json") and not name.startswith(".")]
    return files if path.is_dir() else [path]


def _table_faults(folder: Path, audits: Sequence[Audit]) -> Iterator[str]:
    for path, read_rows in ((folder / TABLE, _csv_rows), (folder / layout.DATABASE, _database_rows)):
        for row in read_rows(path) if path.exists() else ():
            evidence = [audit for audit in audits if audit.proof.problem == row.problem]
            if fault := _row_fault(row, evidence):
                yield f"{path}: {row.problem}: {fault}"


def _row_fault(row: Row, evidence: Sequence[Audit]) -> str | None:
    """A `partial` row may lag behind its checkpoints, so only its sequences are checked."""
    for signs in row.sequences:
        if not belongs_to(row.problem, signs) or energy_of(signs) != row.energy:
            return f"{signs:.160} is not such a sequence of energy {row.energy}"
    if row.status == "partial":
        return None
    furthest = {audit.proof.engine: audit for audit in sorted(evidence, key=lambda audit: audit.share)}
    engines = [row.engine]
    if row.engine == BOTH:
        ranked = sorted(engine_names(), key=lambda name: -furthest[name].share if name in furthest else 1)
        engines = ranked[: engines_needed(BOTH)]
    for engine in engines:
        best = furthest.get(engine)
        if best is None:
            return f"it says {row.status!r}, but the folder holds no work of the {engine!r} engine"
        if best.status != row.status:
            reason = best.shortfall() if best.status == "partial" else "the checkpoints say 'proved'"
            return f"it says {row.status!r}, but {reason}"
        if sorted(map(class_of, row.sequences)) != sorted(best.optima):
            return f"its classes are not the {len(best.optima)} of energy {best.energy} in the checkpoints"
    return None


def _database_rows(path: Path) -> list[Row]:
    store.read(path)  # Its own copy of the ranges must be whole too.
    rows = store.read_rows(path, "results")
    return [Row(problem, row.status, row.engine, row.energy, row.sequences) for problem, row in rows]


def _csv_rows(path: Path) -> list[Row]:
    reader = csv.DictReader(io.StringIO(read_text(path)), restval="")
    try:
        return [
            Row(
                Problem(cells["kind"], int(cells["n"])),  # type: ignore[arg-type]
                cells["status"],
                cells["engine"],
                int(cells["energy"]) if cells["energy"] else None,
                [sequences.from_runs(int(run, 36) for run in code) for code in cells["sequences"].split()],
            )
            for cells in reader
        ]
    except (KeyError, ValueError, csv.Error):
        raise BadInput(
            f"{path}, line {reader.line_num}, is not as labs wrote it: move it away, and a run writes it anew"
        ) from None
