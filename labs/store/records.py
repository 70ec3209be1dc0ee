"""Proofs to rows and back."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Row, insert, select

from labs.problem import Problem
from labs.proof import Proof, SearchedRange, Witness
from labs.store.database import DamagedFile, read_surely, table, write_surely


@dataclass(frozen=True)
class Record:
    """A proof, and the incumbent that it was searched under. Another shard may have found that."""

    proof: Proof
    incumbent: str | None = None


def write(path: Path, records: Sequence[Record], **rows: Sequence[Mapping[str, Any]]) -> None:
    """Replace the file, in one transaction. `rows` fills the tables that only labs.sqlite uses."""

    def fill(connection: Connection) -> None:
        for key, record in enumerate(records, start=1):
            proof = record.proof
            _insert(connection, "proofs", [{"id": key, "checksum": _checksum(record), **_head(record)}])
            _insert(connection, "ranges", [{"proof_id": key, **vars(part)} for part in proof.ranges])
            _insert(connection, "witnesses", [{"proof_id": key, **vars(w)} for w in proof.witnesses])
            _insert(connection, "sequences", [{"proof_id": key, "signs": s} for s in proof.sequences])
        for name, own in rows.items():
            _insert(connection, name, own)

    write_surely(path, fill)


def read(path: Path) -> list[Record]:
    """Every record of a file, or DamagedFile if any differs from what was written."""
    sound: list[Record] = []
    try:
        return read_surely(path, lambda connection: _records(connection, sound))
    except DamagedFile as damage:
        damage.sound = sound
        raise


def read_rows(path: Path, name: str) -> list[tuple[Problem, Row[Any]]]:
    """Of a table that only labs.sqlite uses. No checksum covers them, so they are claims."""
    query = select(table(name))
    return read_surely(
        path, lambda opened: [(Problem(row.kind, row.n), row) for row in opened.execute(query)]
    )


def _records(connection: Connection, sound: list[Record]) -> list[Record]:
    ranges, sequences, witnesses = defaultdict(list), defaultdict(list), defaultdict(list)
    for key, start, stop, bound, nodes, cpu_seconds in connection.execute(select(table("ranges"))):
        ranges[key].append(SearchedRange(start, stop, bound, nodes, float(cpu_seconds)))
    for key, signs in connection.execute(select(table("sequences"))):
        sequences[key].append(signs)
    for key, start, stop, bound, revision, run, counts in connection.execute(select(table("witnesses"))):
        witnesses[key].append(Witness(start, stop, bound, revision, run, tuple(counts)).checked())
    for row in (rows := connection.execute(select(table("proofs"))).all()):
        proof = Proof(
            Problem(row.kind, row.n),
            row.engine,
            row.numbering,
            row.size,
            tuple(sorted(ranges[row.id])),
            tuple(sorted(sequences[row.id])),
            row.incumbent_source,
            tuple(row.hardware),
            tuple(row.software),
            tuple(sorted(witnesses[row.id])),
        )
        if _checksum(record := Record(proof, row.incumbent)) == row.checksum:
            sound.append(record)
    if len(sound) < len(rows):
        raise ValueError("its checksum does not match")
    return sound


def _head(record: Record) -> dict[str, Any]:
    proof = record.proof
    return {
        "kind": proof.problem.kind,
        "n": proof.problem.n,
        "engine": proof.engine,
        "numbering": proof.numbering,
        "size": proof.size,
        "incumbent": record.incumbent,
        "incumbent_source": proof.incumbent_source,
        "hardware": proof.hardware,
        "software": proof.software,
    }


def _checksum(record: Record) -> str:
    """SQLite does not notice a changed digit, and one in a range would prove what was never searched."""
    ranges = sorted((r.start, r.stop, r.bound, r.nodes) for r in record.proof.ranges)
    # With no witness this is the checksum of format 1.
    witnesses = map(vars, sorted(record.proof.witnesses))
    content = json.dumps([_head(record), ranges, sorted(record.proof.sequences), *witnesses], sort_keys=True)
    return hashlib.sha256(content.encode()).hexdigest()


def _insert(connection: Connection, name: str, rows: Sequence[Mapping[str, Any]]) -> None:
    if rows:
        connection.execute(insert(table(name)), rows)
