"""What others have published, from db/published/. It is for comparison: no search may read it."""

import csv
import functools
from dataclasses import dataclass
from typing import Any

from labs.problem import Kind, Problem
from labs.resources import ROOT
from labs.sequences import canonical, from_runs

PACKEBUSCH_MERTENS = "Packebusch and Mertens 2016"


@dataclass(frozen=True)
class Known:
    """The least energy known for one problem."""

    energy: int
    proved: bool
    sequences: tuple[str, ...]
    """The canonical signs of each class: all of them when `proved`, otherwise some."""
    source: str


@dataclass(frozen=True)
class Reported:
    """What one proof cost in a paper, on its authors' hardware."""

    problem: Problem
    seconds: float
    calls: float | None = None
    merit_factor: float | None = None


def known(problem: Problem) -> Known | None:
    return _known().get(problem)


def all_known() -> dict[Problem, Known]:
    return dict(_known())


def prestwich_times() -> list[Reported]:
    """Skew-symmetric 75…89 on a 2.8 GHz Pentium 4, with the merit factors as printed."""
    return _reported("prestwich.csv", "skew")


def packebusch_mertens_times() -> list[Reported]:
    """Six ordinary lengths from 40 to 64, with calls. The values are read off a figure."""
    return _reported("packebusch_mertens.csv", "ordinary")


@functools.cache
def _known() -> dict[Problem, Known]:
    table: dict[Problem, Known] = {}
    for name, proved in ("optima.csv", True), ("best_known.csv", False):
        for row in _rows(name):
            problem = Problem(row["kind"], int(row["n"]))
            signs = canonical(from_runs(int(digit, 36) for digit in row["run_length"]))
            earlier = table[problem].sequences if problem in table else ()
            source = PACKEBUSCH_MERTENS if proved else row["source"]
            table[problem] = Known(int(row["energy"]), proved, tuple(sorted((*earlier, signs))), source)
    return dict(sorted(table.items()))


def _reported(name: str, kind: Kind) -> list[Reported]:
    return [
        Reported(Problem(kind, int(row.pop("n"))), **{key: float(row[key]) for key in row})
        for row in _rows(name)
    ]


def _rows(name: str) -> list[dict[str, Any]]:
    with (ROOT / "db" / "published" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
