"""The two overview figures. `python -m labs.report.figures FILE` draws the README's from the shipped proofs."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from labs import published, sequences
from labs.problem import KINDS, Kind
from labs.report import style
from labs.report.rows import KIND_NAMES, Row, rows_of

GOLAY_LIMIT = 12.32

_HOLLOW: dict[str, Any] = {"markerfacecolor": "none", "markeredgewidth": 0.8}
# Drawn in this order. Our dot sits inside the published ring where the two agree.
_MERIT_MARKS: dict[str, dict[str, Any]] = {
    "published optimum": {"marker": "o", "markersize": 7, "color": style.GREY, **_HOLLOW},
    "best known, not proved": {"marker": "^", "markersize": 5.5, "color": style.GREY, **_HOLLOW},
    "proved here": {"marker": "o", "markersize": 4, "color": style.BLUE},
    "proved here, no published proof found": {"marker": "*", "markersize": 12, "color": style.ORANGE},
    "partial: incumbent so far": {"marker": "+", "markersize": 7, "color": style.GREEN},
    "differs from the published result": {"marker": "X", "markersize": 10, "color": style.ALARM},
}
_COST_MARKS: dict[str, dict[str, Any]] = {
    "split": {"marker": "o", "color": style.BLUE},
    "tree": {"marker": "s", "color": style.GREEN},
    "both": {"marker": "D", "color": style.PINK},
}
_TIME_MARKS = {"second": 1, "minute": 60, "hour": 3_600, "day": 86_400, "year": 31_557_600}
# Shorter searches measure the clock more than the engine.
_LEAST_SECONDS = 1e-3


def draw_merit(drawing: Figure, rows: Sequence[Row]) -> None:
    """Merit factor against length, one panel for each kind."""
    for kind, axes in zip(KINDS, drawing.subplots(2, 1, sharey=True), strict=True):
        golay = "Golay's conjectured limit, 12.32"
        for label, points in _merit_points(kind, rows).items():
            _scatter(axes, points, label, _MERIT_MARKS[label])
        axes.axhline(GOLAY_LIMIT, color=style.INK, linestyle=(0, (5, 4)), linewidth=0.9, label=golay)
        axes.set(title=KIND_NAMES[kind], ylabel="merit factor", ylim=(0, 15), yticks=range(0, 16, 3))
        axes.set_xlim(left=0)
    axes.set_xlabel("length N")
    _legend_below(drawing)


def draw_cost(drawing: Figure, rows: Sequence[Row]) -> None:
    """CPU seconds of each finished proof, beside the times that the two papers report."""
    papers = {
        "ordinary": ("Packebusch and Mertens, their hardware", "v", published.packebusch_mertens_times()),
        "skew": ("Prestwich, 2.8 GHz Pentium 4", "^", published.prestwich_times()),
    }
    panels = drawing.subplots(*((2, 1) if _is_narrow(drawing) else (1, 2)), sharey=True)
    for kind, axes in zip(KINDS, panels, strict=True):
        timed = [row.result for row in rows if row.proved and row.result.kind == kind]
        for engine, marks in _COST_MARKS.items():
            points = [(result.n, result.cpu_seconds) for result in timed if result.engine == engine]
            label = "both engines together" if engine == "both" else f"{engine} engine"
            _scatter(axes, [point for point in points if point[1] >= _LEAST_SECONDS], label, marks)
        label, marker, times = papers[kind]
        marks = {"marker": marker, "markersize": 6, "color": style.INK, **_HOLLOW}
        _scatter(axes, [(time.problem.n, time.seconds) for time in times], label, marks)
        axes.set(title=KIND_NAMES[kind], xlabel="length N", yscale="log", ylim=(_LEAST_SECONDS / 2, 1e9))
        axes.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10], integer=True))
        units = axes.secondary_yaxis("right")
        units.set_yticks(list(_TIME_MARKS.values()), list(_TIME_MARKS), fontsize=8)
        units.minorticks_off()
        units.spines["right"].set_visible(False)
        if axes.get_subplotspec().is_first_col():
            axes.set_ylabel("CPU seconds")
    _legend_below(drawing)


def _merit_points(kind: Kind, rows: Sequence[Row]) -> dict[str, list[tuple[int, float]]]:
    optimum, best_known, proved, first_proof, partial, differs = points = [
        list[tuple[int, float]]() for _ in _MERIT_MARKS
    ]
    for problem, known in published.all_known().items():
        if problem.kind == kind:
            point = (problem.n, sequences.merit_factor(problem.n, known.energy))
            (optimum if known.proved else best_known).append(point)
    for row in rows:
        if row.result.kind == kind and row.result.merit_factor is not None:
            group = (
                differs
                if row.differs
                else first_proof
                if row.first_proof
                else proved
                if row.proved
                else partial
            )
            group.append((row.result.n, row.result.merit_factor))
    return dict(zip(_MERIT_MARKS, points, strict=True))


def _scatter(axes: Axes, points: Sequence[tuple[int, float]], label: str, marks: dict[str, Any]) -> None:
    if points:
        lengths, values = zip(*points, strict=True)
        axes.plot(lengths, values, linestyle="none", label=label, **marks)


def _legend_below(drawing: Figure) -> None:
    lines: dict[str, Line2D] = {str(line.get_label()): line for axes in drawing.axes for line in axes.lines}
    columns = 1 if _is_narrow(drawing) else 3
    drawing.legend(lines.values(), lines.keys(), loc="outside lower center", ncols=columns)


def _is_narrow(drawing: Figure) -> bool:
    return drawing.get_figwidth() < 6


def _draw_shipped(path: Path) -> None:
    from labs.run.certificate import shipped_proofs
    from labs.run.merge import results_of

    with style.figure(9, 5.6) as drawing:
        draw_merit(drawing, rows_of(results_of(shipped_proofs())))
        style.save(drawing, path)


if __name__ == "__main__":
    _draw_shipped(Path(sys.argv[1]))
