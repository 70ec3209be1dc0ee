"""Which method runs on which problem, and in which job."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from labs.config.lengths import parse_lengths, runs_of
from labs.engines import space_for, timed_lengths
from labs.engines.scalar_tree.state import require_within_reach
from labs.errors import BadInput
from labs.paper import methods
from labs.problem import Kind, Problem

Run = tuple[str, Problem]
"""A method and the problem that it solves."""

EXPERIMENTS = ("ablation", "scaling", "convergence", "skew")

# With no more free spins than this, a search costs less than the start of a job.
_SHORT = {"plain": 26, "find-one": 26, **timed_lengths.INSTANT_SPINS}
_SHORT_OTHERWISE = 30


@dataclass(frozen=True)
class Job:
    """One method on one length, or on a few short ones."""

    method: str
    kind: Kind
    first: int
    last: int

    @classmethod
    def named(cls, name: str) -> "Job":
        match name.split("_"):
            case [method, ("ordinary" | "skew") as kind, first, last] if (
                method in (*methods.ABLATION, *methods.ENGINES) and first.isdecimal() and last.isdecimal()
            ):
                return cls(method, "skew" if kind == "skew" else "ordinary", int(first), int(last))
        raise BadInput(f"{name!r} names no job: a name looks like prestwich_ordinary_15_30")

    @property
    def name(self) -> str:
        return f"{self.method}_{self.kind}_{self.first}_{self.last}"

    @property
    def problems(self) -> list[Problem]:
        return [Problem(self.kind, n) for n in parse_lengths(f"{self.first}-{self.last}", self.kind)]

    def path(self, folder: Path) -> Path:
        return folder / "runs" / f"{self.name}.json"


class Plan:
    def __init__(self, lengths: Mapping[str, Sequence[int]]) -> None:
        """`lengths` holds the config's `paper` section. A missing key means no lengths."""

        def problems(key: str, kind: Kind = "ordinary") -> list[Problem]:
            return [Problem(kind, n) for n in sorted(set(lengths.get(key, ())))]

        ablated = problems("ablation") + problems("ablation_skew", "skew")
        self.ablation = [(step, problem) for problem in ablated for step in methods.ABLATION]
        self.scaling = [(method, problem) for method in methods.SCALING for problem in problems(method)]
        self.convergence = [
            (way, problem) for problem in problems("convergence") for way in methods.CONVERGENCE
        ]
        self.skew = [(methods.SKEW_TABLE, problem) for problem in problems("skew", "skew")]
        self.runs: set[Run] = {*self.ablation, *self.scaling, *self.convergence, *self.skew}
        for method, problem in sorted(self.runs):
            if method in methods.ENGINES:
                space_for(problem, method)
            else:
                require_within_reach(problem)

    @property
    def jobs(self) -> list[Job]:
        """A run that two experiments need is made once."""
        found = []
        for (method, kind), runs in groupby(sorted(self.runs), lambda run: (run[0], run[1].kind)):
            problems, limit = [problem for _, problem in runs], _SHORT.get(method, _SHORT_OTHERWISE)
            short = [problem.n for problem in problems if problem.free_spins <= limit]
            found += [Job(method, kind, lengths[0], lengths[-1]) for lengths in runs_of(short, kind)]
            found += [Job(method, kind, problem.n, problem.n) for problem in problems[len(short) :]]
        return found
