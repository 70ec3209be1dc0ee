"""The two overview figures: merit factor and cost, against length."""

from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from labs import published, standing
from labs.growth import fit_growth
from labs.problem import KINDS, Kind
from labs.report import style
from labs.report.rows import KIND_NAMES, Row

GOLAY_LIMIT = 12.32


class _Mark(NamedTuple):
    label: str
    shape: str
    size: float
    colour: str
    hollow: bool = False


# Drawn in this order. Our dot sits inside the published ring where the two agree.
_MERIT_MARKS = {
    "optimum": _Mark("published optimum", "o", 7, style.GREY, hollow=True),
    "best known": _Mark("best known, not proved", "^", 5.5, style.GREY, hollow=True),
    "shipped": _Mark("proof included with labs", "s", 6, style.GREY, hollow=True),
    "proved": _Mark("proved here", "o", 3.5, style.BLUE),
    "first proof": _Mark("proved here, no published proof found", "*", 12, style.ORANGE),
    "partial": _Mark("partial: incumbent so far", "+", 7, style.GREEN),
    "differs": _Mark("differs from the published result", "X", 10, style.ALARM),
}
_PAPER_MARKS = {
    "ordinary": _Mark("Packebusch and Mertens, their hardware", "v", 6, style.INK, hollow=True),
    "skew": _Mark("Prestwich, 2.8 GHz Pentium 4", "^", 6, style.INK, hollow=True),
}
_TIME_MARKS = {"second": 1, "minute": 60, "hour": 3_600, "day": 86_400, "year": 31_557_600}
# Shorter searches measure the clock more than the engine.
_LEAST_SECONDS = 1e-3


def draw_merit(drawing: Figure, rows: Sequence[Row]) -> None:
    """Merit factor against length, one panel for each kind."""
    golay = f"Golay's conjectured limit, {GOLAY_LIMIT}"
    scale = 0.65 if _is_narrow(drawing) else 1
    for kind, axes in zip(KINDS, drawing.subplots(2, 1, sharey=True), strict=True):
        for group, points in _merit_points(kind, rows).items():
            mark = _MERIT_MARKS[group]
            _scatter(axes, points, mark._replace(size=mark.size * scale))
        axes.axhline(GOLAY_LIMIT, color=style.INK, linestyle=(0, (5, 4)), linewidth=0.9, label=golay)
        axes.set(title=KIND_NAMES[kind], ylabel="merit factor", ylim=(0, 15), yticks=range(0, 16, 3))
        axes.set_xlim(left=0)
    axes.set_xlabel("length N")
    _legend_below(drawing)


def draw_cost(drawing: Figure, rows: Sequence[Row]) -> None:
    """CPU seconds of each engine's finished proofs, beside the times that the two papers report."""
    costs = [(row.result, cost) for row in rows if row.proved for cost in row.costs]
    timed = [(result, cost) for result, cost in costs if cost.cpu_seconds >= _LEAST_SECONDS]
    looks = style.engine_looks({cost.engine for _, cost in timed})
    marks = {name: _Mark(f"{name} engine", shape, 4.5, colour) for name, (shape, colour) in looks.items()}
    narrow = _is_narrow(drawing)
    panels = drawing.subplots(2, 1) if narrow else drawing.subplots(1, 2, sharey=True)
    for kind, axes in zip(KINDS, panels, strict=True):
        for engine, mark in marks.items():
            seconds = {r.n: cost.cpu_seconds for r, cost in timed if (r.kind, cost.engine) == (kind, engine)}
            _scatter(axes, [*seconds.items()], mark)
            half = max(seconds, default=0) / 2  # the shorter ones measure set-up
            if fit := fit_growth({n: each for n, each in seconds.items() if n > half}):
                ends, label = (fit.first_n, fit.last_n), f"{kind}, {engine}: b = {fit}"
                axes.plot(ends, [*map(fit.at, ends)], color=mark.colour, linewidth=0.9, label=label)
        _scatter(axes, list(published.reported(kind, "seconds").items()), _PAPER_MARKS[kind])
        axes.set(title=KIND_NAMES[kind], xlabel="length N", yscale="log", ylim=(_LEAST_SECONDS / 2, 1e9))
        axes.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10], integer=True))
        units = axes.secondary_yaxis("right")
        units.set_yticks(list(_TIME_MARKS.values()), list(_TIME_MARKS), fontsize=8)
        units.minorticks_off()
        units.spines["right"].set_visible(False)
        if narrow or axes is panels[0]:
            axes.set_ylabel("CPU seconds")
    _legend_below(drawing)


def _merit_points(kind: Kind, rows: Sequence[Row]) -> dict[str, list[tuple[int, float]]]:
    points: dict[str, list[tuple[int, float]]] = {group: [] for group in _MERIT_MARKS}
    proved_here = {row.result.n for row in rows if row.first_proof and row.result.kind == kind}
    for problem, known in published.all_known().items():
        if problem.kind == kind and problem.n <= published.SURVEYED and problem.n not in proved_here:
            best = standing.best(problem)
            group = "optimum" if known.proved else "shipped" if best.status == "proved" else "best known"
            points[group].append((problem.n, best.merit_factor))
    for row in rows:
        if row.result.kind == kind and row.result.merit_factor is not None:
            group = "differs" if row.differs else "first proof" if row.first_proof else row.result.status
            points[group].append((row.result.n, row.result.merit_factor))
    return points


def _scatter(axes: Axes, points: Sequence[tuple[int, float]], mark: _Mark) -> None:
    if points:
        lengths, values = zip(*points, strict=True)
        face = "none" if mark.hollow else mark.colour
        axes.plot(lengths, values, mark.shape, label=mark.label, color=mark.colour, ms=mark.size, mfc=face)


def _legend_below(drawing: Figure) -> None:
    lines: dict[str, Line2D] = {str(line.get_label()): line for axes in drawing.axes for line in axes.lines}
    columns = 1 if _is_narrow(drawing) else 3
    drawing.legend(lines.values(), lines.keys(), loc="outside lower center", ncols=columns)


def _is_narrow(drawing: Figure) -> bool:
    return drawing.get_figwidth() < 6
