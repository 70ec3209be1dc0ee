"""What others have published, from db/published/. It is for comparison: no search may read it."""

import csv
import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from labs.problem import Kind, Problem
from labs.resources import ROOT
from labs.sequences import canonical, from_runs

_OPTIMA_SOURCE = "Packebusch and Mertens 2016"
SURVEYED = 170
"""Past this length the tables are known to lack better sequences that are in print."""
_PAPERS = {"ordinary": "packebusch_mertens.csv", "skew": "prestwich.csv"}


@dataclass(frozen=True)
class Known:
    """The least energy known for one problem."""

    energy: int
    proved: bool
    sequences: tuple[str, ...]
    """The canonical signs of each class: all of them when `proved`, otherwise some."""
    source: str
    constructed: bool = False


def title(n: int, proved: bool) -> str:
    """What to call the least energy known."""
    unproved = "the best known energy" if n <= SURVEYED else "the least in our incomplete records"
    return "the proved optimum" if proved else unproved


def known(problem: Problem) -> Known | None:
    return all_known().get(problem)


@functools.cache
def all_known() -> Mapping[Problem, Known]:
    table: dict[Problem, Known] = {}
    for name, proved in ("optima.csv", True), ("best_known.csv", False), ("best_known_long.csv", False):
        for row in _rows(name):
            problem, source = Problem(row["kind"], int(row["n"])), row.get("source", _OPTIMA_SOURCE)
            signs = canonical(from_runs(int(digit, 36) for digit in row["run_length"]))
            earlier = table[problem].sequences if problem in table else ()
            classes, constructed = tuple(sorted((*earlier, signs))), source.startswith("ends changed")
            table[problem] = Known(int(row["energy"]), proved, classes, source, constructed)
    # A skew-symmetric sequence is an ordinary one too.
    served = {Problem("ordinary", p.n): record for p, record in table.items() if p.n > SURVEYED}
    return dict(sorted((served | table).items()))


def reported(kind: Kind, column: str) -> dict[int, float]:
    """By length, what a paper gives for its own proofs: the `seconds`, or Prestwich's `merit_factor`."""
    return {int(row["n"]): float(row[column]) for row in _rows(_PAPERS[kind])}


def _rows(name: str) -> list[dict[str, Any]]:
    with (ROOT / "db" / "published" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
