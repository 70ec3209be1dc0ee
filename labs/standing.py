"""How a sequence compares with the published tables and with the proofs that this project ships."""

import functools
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from labs import published
from labs.problem import KINDS, SHORTEST, Kind, Problem
from labs.proof import Proof
from labs.published import Known
from labs.resources import ROOT
from labs.summary import Summary

_OWN_SOURCE = "this project's certificate"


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
        if (record := best_known(Problem(kind, summary.n)))
    ]


def best_known(problem: Problem) -> Known | None:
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
