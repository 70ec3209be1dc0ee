"""How does a length stand in a results folder? The workflow, `labs solve` and `labs status` all ask here."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from labs.ledger import folder
from labs.ledger.database import OnDamage
from labs.ledger.merge import merged, result_of
from labs.problem import Problem
from labs.proof import AUTO, Proof, Result
from labs.work.remaining import Remaining, remaining


@dataclass(frozen=True)
class Survey:
    """One problem, as the files of a results folder stood when they were read."""

    results: Path
    problem: Problem
    proofs: list[Proof]
    """One merged proof for each numbering that has been begun or planned. There may be none."""

    def result(self, engine: str = AUTO, max_energy: int | None = None) -> Result:
        """What is proved. There must be a proof, though it may be empty."""
        return result_of(self.proofs, engine, max_energy)

    def remaining(
        self, engine: str = AUTO, max_energy: int | None = None, part: tuple[int, int] | None = None
    ) -> Remaining:
        """What is left to do. Raises CheckFailed if engines disagree, so that no more is built on them."""
        if self.proofs:
            self.result(engine, max_energy)
        return remaining(self.results, self.problem, engine, self.proofs, max_energy, part)


def survey(
    results: Path, on_damage: OnDamage, problems: Iterable[Problem] | None = None
) -> dict[Problem, Survey]:
    """The given problems, or else all that the folder holds. It only reads, so jobs may be running."""
    wanted = None if problems is None else list(problems)
    proofs = merged(folder.pieces_in(results, on_damage, wanted))
    return {p: Survey(results, p, proofs.get(p, [])) for p in (proofs if wanted is None else wanted)}
