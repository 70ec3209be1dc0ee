"""What one run measured, and the file in which a job keeps it."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated

from pydantic import Field, TypeAdapter

from labs import sequences
from labs.engines.scalar_tree.solution import Improvement
from labs.errors import BadInput, CheckFailed
from labs.files import write_atomically
from labs.paper.plan import Plan, Run
from labs.problem import Kind, Problem
from labs.text import read_text


@dataclass(frozen=True)
class Measurement:
    method: str
    kind: Kind
    n: int
    sequence: Annotated[str, Field(pattern=r"^[+-]+$")]
    """The signs of one optimum."""
    calls: int
    """For an engine, its nodes."""
    cpu_seconds: float
    hardware: str
    improvements: tuple[Improvement, ...] = ()

    @property
    def problem(self) -> Problem:
        return Problem(self.kind, self.n)

    @property
    def energy(self) -> int:
        return sequences.energy(self.sequence)


_RUN_FILE = TypeAdapter(list[Measurement])


def write_measurements(path: Path, measurements: Sequence[Measurement]) -> None:
    write_atomically(path, json.dumps([asdict(measurement) for measurement in measurements], indent=1) + "\n")


def read_measurements(plan: Plan, folder: Path) -> dict[Run, Measurement]:
    """Every run of the plan. All methods that solved a problem must agree on its least energy."""
    measured: dict[Run, Measurement] = {}
    for job in plan.jobs:
        path = job.path(folder)
        text = read_text(path)
        try:
            found = {(one.method, one.problem): one for one in _RUN_FILE.validate_json(text)}
            measured |= {(job.method, problem): found[job.method, problem] for problem in job.problems}
        except (ValueError, KeyError):
            raise BadInput(f"{path} is damaged: delete it, and the same command measures it again") from None
    first: dict[Problem, Measurement] = {}
    for one in measured.values():
        other = first.setdefault(one.problem, one)
        if one.energy != other.energy:
            raise CheckFailed(
                f"the methods disagree on {one.problem}: "
                f"{other.method} ends at energy {other.energy}, and {one.method} at {one.energy}"
            )
    return measured
