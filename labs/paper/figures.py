"""One figure for each experiment."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, MaxNLocator

from labs.paper import methods
from labs.paper.findings import QUANTITIES, REPORTED_BASES, Findings
from labs.paper.measurements import Measurement
from labs.report import style
from labs.report.rows import KIND_NAMES

_SCALING_MARKS = {
    "mertens": ("v", style.GREY),
    "prestwich": ("^", style.ORANGE),
    **style.engine_looks(methods.ENGINES),
}
_CONVERGENCE_COLOURS = dict(zip(methods.CONVERGENCE, (style.BLUE, style.ORANGE), strict=True))


def draw_ablation(drawing: Figure, findings: Findings) -> None:
    """A row of panels for each kind, and a dot for each step."""
    lengths = findings.ablated_lengths()
    steps = [methods.step_label(step) for step in methods.ABLATION]
    drawing.set_size_inches(10, 3.3 * len(lengths))
    for kind, part in zip(lengths, drawing.subfigures(len(lengths), squeeze=False).flat, strict=True):
        part.suptitle(f"{KIND_NAMES[kind]}: the sum over {lengths[kind]}", x=0.01, ha="left")
        for quantity, axes in zip(QUANTITIES, part.subplots(1, 2, sharey=True), strict=True):
            costs = findings.ablation_costs(kind, quantity)
            # Dots, as the length of a bar means nothing on a logarithmic axis.
            axes.plot(costs, steps, "o", color=style.KIND_COLOURS[kind], ms=6)
            written = EngFormatter(places=1) if quantity == "calls" else "{:.3g} s".format
            for row, cost in enumerate(costs):
                axes.annotate(written(cost), (cost, row), (7, -3), textcoords="offset points", fontsize=8)
            axes.set(xscale="log", xlabel=QUANTITIES[quantity], ylim=(len(steps) - 0.5, -0.5))
            axes.margins(x=0.18)
            axes.tick_params(axis="x", which="minor", labelbottom=False)
            axes.tick_params(axis="y", labelcolor=style.INK)


def draw_scaling(drawing: Figure, findings: Findings) -> None:
    """Calls and seconds against length, each method with its fit."""
    drawing.set_size_inches(10, 5.4)
    for quantity, axes in zip(QUANTITIES, drawing.subplots(1, 2), strict=True):
        for method, (shape, colour) in _SCALING_MARKS.items():
            costs, label = findings.costs(method, quantity), methods.SCALING[method]
            if fit := findings.growth.get((method, quantity)):
                ends = [fit.first_n, fit.last_n]
                axes.plot(ends, [fit.at(n) for n in ends], color=colour, linewidth=0.8)
                label += f": b = {fit}"
            if (method, quantity) in REPORTED_BASES:
                label += f", paper {REPORTED_BASES[method, quantity]:.2f}"
            if costs:
                axes.plot(list(costs), list(costs.values()), shape, color=colour, label=label)
        title = "Calls (for an engine, nodes)" if quantity == "calls" else "CPU seconds"
        axes.set(title=f"{title}, fitted as $b^N$", xlabel="length N", yscale="log")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        if axes.lines:
            axes.legend(loc="upper left", bbox_to_anchor=(0, -0.14))


def draw_convergence(drawing: Figure, findings: Findings) -> None:
    """The incumbent's energy as the search goes on: a row of panels for each length."""
    lengths = sorted({one.n for one in findings.convergence})
    drawing.set_size_inches(10, 0.6 + 3.6 * len(lengths))
    for n, row in zip(lengths, drawing.subplots(len(lengths), 2, sharey="row", squeeze=False), strict=True):
        for quantity, axes in zip(QUANTITIES, row, strict=True):
            for one in findings.convergence:
                if one.n == n:
                    _draw_descent(axes, one, quantity)
            axes.set(xscale="log", yscale="log", xlabel=QUANTITIES[quantity])
        row[0].set(title=f"N = {n}: ● optimum found, | proved", ylabel="energy of the incumbent")
        row[0].legend()


def _draw_descent(axes: Axes, one: Measurement, quantity: str) -> None:
    costs = [getattr(moment, quantity) for moment in (*one.improvements, one)]
    energies = [*(moment.energy for moment in one.improvements), one.energy]
    colour = _CONVERGENCE_COLOURS[one.method]
    label = f"{methods.CONVERGENCE[one.method]}: {len(one.improvements)} energies"
    axes.step(costs, energies, where="post", color=colour, label=label)
    axes.plot(costs[-2], one.energy, "o", color=colour, markersize=5)
    axes.plot(costs[-1], one.energy, "|", color=colour, markersize=16, markeredgewidth=1.6)


def draw_skew(drawing: Figure, findings: Findings) -> None:
    """The paper's table as rings, and ours as dots."""
    drawing.set_size_inches(10, 4.2)
    merit, seconds = drawing.subplots(1, 2)
    rows = findings.skew
    lengths = [row.ours.n for row in rows]
    for axes, theirs, ours in (
        (merit, [row.paper_merit_factor for row in rows], [row.merit_factor for row in rows]),
        (seconds, [row.paper_seconds for row in rows], [row.ours.cpu_seconds for row in rows]),
    ):
        axes.plot(lengths, theirs, "o", color=style.GREY, mfc="none", ms=9, label="paper (2.8 GHz Pentium 4)")
        axes.plot(lengths, ours, "o", color=style.BLUE, label=methods.SCALING[methods.SKEW_TABLE])
        axes.set(xlabel="skew-symmetric length N", xticks=lengths[:: 1 + len(lengths) // 12])
    for row in rows:
        if row.misprint:
            merit.plot(
                row.ours.n, row.misprint, "x", color=style.ALARM, label="misprint that the paper corrects"
            )
    merit.set(title="Optimal merit factor")
    seconds.set(title="Seconds for the proof", yscale="log")
    drawing.legend(*merit.get_legend_handles_labels(), loc="outside lower center", ncols=3)
