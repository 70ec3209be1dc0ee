"""`make bench`: prints Markdown tables, a row at a time."""

import math
import statistics
from collections.abc import Iterable
from typing import Annotated

import typer

from benchmarks import processes
from benchmarks.lengths import GROWTH, LONG_PROOFS
from benchmarks.timing import Case, Timing
from labs.engines import space_for, spaces_for
from labs.engines.registry import current_numberings, engine_names
from labs.problem import Kind, Problem
from labs.proof import BOTH
from labs.vector import target

NAMES = {
    "cp-sat": "CP-SAT",
    "baseline": "C baseline",
    "scalar": "scalar tree",
    **{name: f"{name} engine" for name in engine_names()},
}
_COLUMNS = ["problem", "search", "CPU seconds", "nodes", "nodes a second", "peak MB"]


def _print_row(cells: Iterable[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def _print_head(title: str, last_column: str) -> None:
    print(f"\n## {title}\n")
    _print_row([*_COLUMNS, last_column])
    print("|---|---|--:|--:|--:|--:|--:|")


def _figure(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.0f}" if value >= 100 else f"{value:.3g}"


def _cells(case: Case, timing: Timing) -> list[str]:
    return [
        str(case.problem),
        NAMES[case.contender] + (f", {case.target}" if case.target else ""),
        ("≈ " if case.share < 1 else "") + _figure(timing.cpu_seconds),
        f"{timing.nodes:.2g}",
        f"{timing.nodes / timing.cpu_seconds:.2g}",
        f"{timing.peak_mb:,.0f}" if timing.peak_mb else "",
    ]


def _compare(cases: list[Case]) -> list[Timing]:
    """Print a row for each case, with its speed over the first."""
    timings: list[Timing] = []
    for case in cases:
        timings.append(processes.measure(case))
        ratio = timings[0].cpu_seconds / timings[-1].cpu_seconds
        _print_row([*_cells(case, timings[-1]), f"{_figure(ratio)}× {NAMES[cases[0].contender]}"])
    return timings


def _side_by_side(problem: Problem, first: str, scalar_share: float) -> None:
    others = ["baseline"] if first != "baseline" else []
    cases = [Case(name, problem) for name in (first, *others)] + [Case("scalar", problem, scalar_share)]
    narrower = ["avx2"] if target.NAME == "avx512" else []
    engines = current_numberings(problem.kind)
    cases += [Case(name, problem, target=chosen) for name in engines for chosen in ("", *narrower)]
    if len({timing.classes for timing in _compare(cases)} - {None}) != 1:
        raise SystemExit(f"the searches list different numbers of classes for {problem}")


def _sampled(engine: str, problem: Problem, seconds: float) -> Case:
    return Case(engine, problem, min(1.0, seconds / space_for(problem, engine).model_seconds))


def _growth(engine: str, kind: Kind, lengths: list[int], seconds: float) -> str:
    logarithms = []
    for problem in (Problem(kind, n) for n in lengths):
        case = _sampled(engine, problem, seconds)
        timing = processes.measure(case)
        _print_row([*_cells(case, timing), _figure(timing.setup_seconds) if timing.setup_seconds else ""])
        logarithms.append(math.log(timing.cpu_seconds))
    base = math.exp(statistics.linear_regression(lengths, logarithms).slope)
    return f"{NAMES[engine]}, {kind} {lengths[0]}…{lengths[-1]}: {base:.2f}^N"


def main(
    quick: Annotated[bool, typer.Option(help="Short lengths only: a minute, for a rough figure.")] = False,
    compare: Annotated[bool, typer.Option(help="Time every search on the same problems.")] = True,
    growth: Annotated[bool, typer.Option(help="Time the engines on longer and longer problems.")] = True,
    long: Annotated[bool, typer.Option(help="Time the two quickest engines on long proofs.")] = True,
    seconds: Annotated[
        float, typer.Option(min=0.1, help="A longer proof is sampled for about this long.")
    ] = 10,
    ordinary: Annotated[bool, typer.Option(help="Time ordinary lengths.")] = True,
    skew: Annotated[bool, typer.Option(help="Time skew-symmetric lengths.")] = True,
) -> None:
    """Time the engines beside the C baseline and CP-SAT, on one core."""
    print(target.describe())
    series = {key: lengths for key, lengths in GROWTH.items() if (skew if key[1] == "skew" else ordinary)}
    for engine, kind in series:  # fills the kernel cache, so that no peak of memory is the compiler's
        processes.measure(Case(engine, Problem(kind, 21)))
    if compare:
        _print_head("Side by side", "speed")
    if compare and ordinary:
        _side_by_side(Problem("ordinary", 18 if quick else 24), "cp-sat", 1)
        _side_by_side(Problem("ordinary", 32 if quick else 40), "baseline", 1 if quick else 1 / 8)
    if compare and skew:
        _side_by_side(Problem("skew", 57 if quick else 75), "baseline", 1 if quick else 1 / 16)
    if growth:
        _print_head("Growth with N", "of which set-up")
        fits = [_growth(*key, lengths[:2] if quick else lengths, seconds) for key, lengths in series.items()]
        print("", *(f"- {fit}" for fit in fits), sep="\n")
    if long and not quick:
        _print_head("Long proofs", "speed")
        for problem in (each for each in LONG_PROOFS if (skew if each.kind == "skew" else ordinary)):
            _compare([_sampled(space.engine, problem, seconds) for space in spaces_for(problem, BOTH)])


if __name__ == "__main__":
    typer.run(main)
