"""Measuring a run, and the file in which a job keeps what it measured."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from pydantic import Field, TypeAdapter

from labs import sequences
from labs.engines.scalar_tree.solution import Improvement
from labs.errors import BadInput, CheckFailed
from labs.files import write_atomically
from labs.paper import methods
from labs.paper.plan import Job, Plan, Run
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


def measure(job: Job, folder: Path) -> None:
    write_measurements(job.path(folder), [_measured(job.method, problem, folder) for problem in job.problems])


def _measured(method: str, problem: Problem, folder: Path) -> Measurement:
    """The searches are imported here, since the summary's job does without numba."""
    if method in methods.ENGINES:
        from labs.solving import solve

        # Not the workflow's checkpoints: work that was found there would not be this experiment's.
        results = folder / "proofs" / f"{method}_{problem.kind}_{problem.n}"
        result = solve(problem.n, skew=problem.skew, engine=method, results=results)
        costs = (result.nodes, result.cpu_seconds, "; ".join(result.hardware))
        return Measurement(method, problem.kind, problem.n, result.sequences[0], *costs)
    from labs.engines.scalar_tree.solve import solve as solve_with_switches
    from labs.vector import target

    found = solve_with_switches(problem, methods.ABLATION[method])
    costs = (found.calls, found.cpu_seconds, target.describe())
    return Measurement(method, problem.kind, problem.n, found.sequences[0], *costs, found.improvements)


def write_measurements(path: Path, measurements: list[Measurement]) -> None:
    write_atomically(path, _RUN_FILE.dump_json(measurements, indent=1) + b"\n")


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
