"""The best that we have for a length: published, proved here or constructed. And how a sequence compares."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, NamedTuple

from labs import published, sequences
from labs.errors import BadInput
from labs.problem import KINDS, SHORTEST, Kind, Problem
from labs.proof import Proof
from labs.published import Known
from labs.resources import ROOT
from labs.summary import Summary, summarise

_OWN_SOURCE = "this project's certificate"
LONGEST_CONSTRUCTED = 100_000


@dataclass(frozen=True)
class Best:
    kind: Kind
    n: int
    energy: int
    merit_factor: float
    peak_sidelobe: int
    status: Literal["proved", "published", "constructed"]
    source: str
    sequence: str


class Standing(NamedTuple):
    """A sequence against the least energy known for its length and one kind."""

    kind: Kind
    energy: int
    proved: bool
    gap: int
    class_known: bool
    source: str


def standings(summary: Summary) -> list[Standing]:
    """Among ordinary sequences, and among skew-symmetric ones if it is one."""
    if summary.n < SHORTEST:
        return []
    kinds: tuple[Kind, ...] = KINDS if summary.skew else ("ordinary",)
    return [
        Standing(
            kind=kind,
            energy=record.energy,
            proved=record.proved,
            gap=summary.energy - record.energy,
            class_known=summary.canonical in record.sequences,
            source=record.source,
        )
        for kind in kinds
        if (record := _least(Problem(kind, summary.n)))
    ]


def best(problem: Problem) -> Best:
    """Of several classes, the one with the lowest peak sidelobe."""
    if not (record := _least(problem)):
        raise BadInput(f"we construct sequences up to length {LONGEST_CONSTRUCTED:,}, not {problem.n:,}")
    chosen = min(map(summarise, record.sequences), key=lambda summary: summary.peak_sidelobe)
    status: Any = "proved" if record.proved else "constructed" if record.constructed else "published"
    return Best(problem.kind, *chosen[:4], status, record.source, chosen.sequence)


def best_known(problem: Problem) -> Known | None:
    """Only for a length of the tables. Elsewhere a construction is too poor a mark for an optimiser."""
    return _tabled(problem) and _least(problem)


def _least(problem: Problem) -> Known | None:
    # Up to SURVEYED, the tables already hold each construction that is better.
    built = constructed(problem) if published.SURVEYED < problem.n <= LONGEST_CONSTRUCTED else None
    return min(filter(None, (_tabled(problem), built)), key=lambda record: record.energy, default=None)


@functools.cache
def constructed(problem: Problem) -> Known:
    from labs.heuristic.constructions import Built, legendre, with_ends_changed  # loads numpy

    records = [*published.all_known().values()]
    records += [] if problem.skew else [constructed(Problem("skew", problem.n | 1))]
    seeds = [Built(record.energy, record.sequences[0], record.source) for record in records]
    energy, signs, source = with_ends_changed(problem, seeds + legendre(problem))
    return Known(energy, False, (sequences.canonical(signs),), source, constructed=True)


def _tabled(problem: Problem) -> Known | None:
    """A published proof if there is one; otherwise the better of our result and the published record."""
    record = published.known(problem)
    if record and record.proved:
        return record
    ours = shipped(problem)
    if not (record and ours):
        return record or ours
    if record.energy == ours.energy and not ours.proved:
        return replace(record, sequences=tuple(sorted({*record.sequences, *ours.sequences})))
    return ours if ours.energy <= record.energy else record


@functools.cache
def shipped(problem: Problem) -> Known | None:
    """Opens only the certificates of this problem, by the names that `labs export` gives them."""
    paths = sorted((ROOT / "db" / "proofs").glob(f"{problem.kind}-{problem.n:03d}-*.json"))
    if not paths:
        return None
    from labs.certificates import certificate

    return _known_from(map(certificate.read, paths), problem, _OWN_SOURCE)


def in_folder(results: Path, problem: Problem) -> Known | None:
    """What a results folder holds. It only reads, so jobs may be running."""
    from labs.ledger.folder import refuse
    from labs.work.survey import survey

    return _known_from(survey(results, refuse, [problem])[problem].proofs, problem, str(results))


def _known_from(proofs: Iterable[Proof], problem: Problem, source: str) -> Known | None:
    from labs.ledger.merge import results_of

    for result in results_of(proofs):
        if (result.kind, result.n) == (problem.kind, problem.n) and result.energy is not None:
            return Known(result.energy, result.status == "proved", result.sequences, source)
    return None
