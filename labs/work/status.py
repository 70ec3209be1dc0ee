"""How far each problem of a results folder has come, from its checkpoints and locks. Nothing is written."""

import shlex
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from labs.engines import space_for, space_named
from labs.engines.finds import clamped_bound
from labs.ledger import incumbents, layout
from labs.ledger.database import OnDamage
from labs.ledger.folder import read_records
from labs.ledger.locks import is_locked
from labs.ledger.ranges import positions_in
from labs.problem import Kind, Problem
from labs.proof import AUTO, BOTH, Proof, Status
from labs.work.remaining import Unsearched, unsearched_in
from labs.work.survey import Survey, survey

# The model counts as this much work at its own pace, or a few short proofs would set the pace of long ones.
_MODEL_WEIGHT_SECONDS = 60.0
_MOST_PARTS = 1024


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
    missing: list[str]
    """The commands that finish it."""


@dataclass(frozen=True)
class _Work:
    """Some of the work on a proof, as a measure of speed."""

    proof: Proof
    cpu_seconds: float
    positions: int


class _Paces:
    """How fast the searches of a folder go. Imported work counts only until the folder has its own."""

    def __init__(self, results: Path, proofs: Iterable[Proof]) -> None:
        whole = [_Work(p, p.cpu_seconds, positions_in(p.ranges)) for p in proofs if p.ranges]
        own = [_less_imported(results, work) for work in whole]
        own = [work for work in own if work.positions > 0 and work.cpu_seconds > 0]
        self._work: dict[tuple[Problem, str], _Work] = {
            (work.proof.problem, work.proof.numbering): work for work in (*whole, *own)
        }
        self._against_model = _against_model(whole) | _against_model(own)

    def cpu_seconds_left(self, proof: Proof, left: Unsearched) -> float:
        if work := self._work.get((proof.problem, proof.numbering)):
            return work.cpu_seconds * left.positions / work.positions
        return left.model_seconds * self._against_model.get((proof.problem.kind, proof.engine), 1.0)


def states(
    results: Path, on_damage: OnDamage, problems: list[Problem] | None = None, max_energy: int | None = None
) -> list[State]:
    """One for each problem that has been begun or planned."""
    surveys = [surveyed for surveyed in survey(results, on_damage, problems).values() if surveyed.proofs]
    paces = _Paces(results, (proof for surveyed in surveys for proof in surveyed.proofs))
    return [_state(surveyed, paces, max_energy) for surveyed in surveys]


def _state(surveyed: Survey, paces: _Paces, max_energy: int | None) -> State:
    results, problem, proofs = surveyed.results, surveyed.problem, surveyed.proofs
    max_energy = max_energy and clamped_bound(space_for(problem, AUTO), max_energy)
    bound = surveyed.result(AUTO, max_energy).bound
    searches = [(proof, unsearched_in(proof, bound)) for proof in proofs]
    searching = {p.numbering: _holders(layout.space_folder(results, left.space)) for p, left in searches}
    # An engine at work speaks for the problem, even if another has already proved it.
    active = [(proof, left) for proof, left in searches if searching[proof.numbering] and left.gaps]
    engines = {proof.engine for proof, _ in active}
    result = surveyed.result(BOTH if len(engines) > 1 else next(iter(engines), AUTO), max_energy)
    nearest = min(searches, key=lambda pair: (paces.cpu_seconds_left(*pair), pair[1].positions))
    cpu_seconds_left = sum(paces.cpu_seconds_left(*search) for search in active or [nearest])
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
        seconds_left=cpu_seconds_left / searchers if searchers else None if nearest[1].gaps else 0.0,
        missing=_commands(results, nearest[1], max_energy),
    )


def _commands(results: Path, left: Unsearched, max_energy: int | None) -> list[str]:
    """No file records K. So take the one whose parts hold the gaps most tightly, with few commands."""
    space, problem = left.space, left.space.problem
    command = f"labs solve {problem.n}" + " --skew" * problem.skew
    command += f" --engine {space.engine}" * (space.engine != space_for(problem, AUTO).engine)
    command += f" --max-energy {max_energy}" * (max_energy is not None)
    where = f" --results {shlex.quote(str(results))}" * (results != Path("results"))
    if left.positions in (0, space.size) or space != space_for(problem, space.engine):
        return [command + where] * bool(left.gaps)

    def holding(parts: int) -> set[int]:
        ends = ((-(-edge * parts // space.size) for edge in (gap.start + 1, gap.stop)) for gap in left.gaps)
        return {index for first, last in ends for index in range(first, last + 1)}

    def fits(parts: int) -> bool:
        spare = (count := len(holding(parts))) * space.size / parts - left.positions
        return abs(spare) < 2 * len(left.gaps) and count <= 4 * len(left.gaps)

    counts = range(1, min(_MOST_PARTS, space.size) + 1)
    # With no exact fit, a command is worth a twentieth of the space.
    parts = next(filter(fits, counts), 0) or min(counts, key=lambda k: len(holding(k)) * (1 / k + 0.05))
    if parts == 1 or not (fits(parts) or (layout.space_folder(results, space) / layout.IMPORTED).exists()):
        return [command + where]
    return [f"{command} --part {index}/{parts}{where}" for index in sorted(holding(parts))]


def _less_imported(results: Path, work: _Work) -> _Work:
    space = space_named(work.proof.problem, work.proof.numbering)
    path = layout.space_folder(results, space) / layout.IMPORTED
    # The survey has reported any damage.
    imported = [record.proof for record in read_records(space, [path], on_damage=lambda _: None)]
    return _Work(
        work.proof,
        work.cpu_seconds - sum(proof.cpu_seconds for proof in imported),
        work.positions - sum(positions_in(proof.ranges) for proof in imported),
    )


def _against_model(works: Iterable[_Work]) -> dict[tuple[Kind, str], float]:
    """CPU seconds for each second of the cost model, by kind and engine."""
    spent: dict[tuple[Kind, str], float] = defaultdict(lambda: _MODEL_WEIGHT_SECONDS)
    modelled = spent.copy()
    for work in works:
        proof = work.proof
        key, share = (proof.problem.kind, proof.engine), work.positions / proof.size
        spent[key] += work.cpu_seconds
        modelled[key] += share * space_named(proof.problem, proof.numbering).model_seconds
    return {key: spent[key] / modelled[key] for key in spent}


def _holders(place: Path) -> int:
    return sum(is_locked(place / name) for name in layout.names_in(place) if name.endswith(".lock"))
