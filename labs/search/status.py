"""How far each problem of a results folder has come, from its checkpoints and locks. Nothing is written."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from labs.engines import space_named
from labs.ledger import incumbents, layout
from labs.ledger.folder import OnDamage
from labs.ledger.locks import is_locked
from labs.ledger.ranges import positions_in
from labs.problem import Kind
from labs.proof import AUTO, BOTH, Proof, Status
from labs.search.remaining import Unsearched, unsearched_in
from labs.search.survey import Survey, survey

# The model counts as this much work at its own pace, or a few short proofs would set the pace of long ones.
_MODEL_WEIGHT_SECONDS = 60.0

_Paces = dict[tuple[Kind, str], float]
"""CPU seconds for each second of the cost model, by kind and engine."""


@dataclass(frozen=True)
class State:
    kind: Kind
    n: int
    engine: str
    status: Status
    share: float
    energy: int | None
    incumbent_source: str
    nodes: int
    cpu_seconds: float
    workers: int
    """How many processes are on it now."""
    nodes_per_second: float | None
    """For each second of CPU time so far."""
    cpu_seconds_left: float
    """At its pace so far. If nothing is searched yet, by the cost model and the pace of other lengths."""
    seconds_left: float | None
    """With the workers that it has now. None if it is unfinished and no process searches it."""


def states(results: Path, on_damage: OnDamage) -> list[State]:
    """One for each problem that has been begun or planned."""
    surveys = survey(results, on_damage).values()
    paces = _paces(proof for surveyed in surveys for proof in surveyed.proofs)
    return [_state(surveyed, paces) for surveyed in surveys]


def _state(surveyed: Survey, paces: _Paces) -> State:
    results, problem, proofs = surveyed.results, surveyed.problem, surveyed.proofs
    energy = surveyed.result().energy
    searches = [(proof, unsearched_in(proof, energy)) for proof in proofs]
    searching = {p.numbering: _holders(layout.space_folder(results, left.space)) for p, left in searches}
    # An engine at work speaks for the problem, even if another has already proved it.
    active = [(proof, left) for proof, left in searches if searching[proof.numbering] and left.gaps]
    engines = {proof.engine for proof, _ in active}
    result = surveyed.result(BOTH if len(engines) > 1 else next(iter(engines), AUTO))
    if active:
        cpu_seconds_left = sum(_cpu_seconds_left(*search, paces) for search in active)
    else:
        cpu_seconds_left = min(_cpu_seconds_left(*search, paces) for search in searches)
    searchers = sum(searching[proof.numbering] for proof, _ in active)
    return State(
        kind=problem.kind,
        n=problem.n,
        engine=result.engine,
        status=result.status,
        share=result.share,
        energy=result.energy,
        incumbent_source=result.incumbent_source,
        nodes=result.nodes,
        cpu_seconds=result.cpu_seconds,
        workers=searchers + _holders(incumbents.folder_of(results, problem)),
        nodes_per_second=result.nodes / result.cpu_seconds if result.cpu_seconds else None,
        cpu_seconds_left=cpu_seconds_left,
        seconds_left=cpu_seconds_left / searchers
        if searchers
        else 0.0
        if result.status == "proved"
        else None,
    )


def _cpu_seconds_left(proof: Proof, left: Unsearched, paces: _Paces) -> float:
    if searched := positions_in(proof.ranges):
        return proof.cpu_seconds * left.positions / searched
    return left.model_seconds * paces[proof.problem.kind, proof.engine]


def _paces(proofs: Iterable[Proof]) -> _Paces:
    spent: dict[tuple[Kind, str], float] = defaultdict(lambda: _MODEL_WEIGHT_SECONDS)
    modelled = spent.copy()
    for proof in proofs:
        key = proof.problem.kind, proof.engine
        share = positions_in(proof.ranges) / proof.size
        spent[key] += proof.cpu_seconds
        modelled[key] += share * space_named(proof.problem, proof.numbering).model_seconds
    return {key: spent[key] / modelled[key] for key in spent}


def _holders(place: Path) -> int:
    return sum(is_locked(place / name) for name in layout.names_in(place) if name.endswith(".lock"))
