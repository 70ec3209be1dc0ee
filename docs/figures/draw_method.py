"""Draws the pictures of docs/method.md. Run it as: python docs/figures/draw_method.py"""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

import labs
from labs.engines.split_skew.space import SkewSplitSpace
from labs.problem import Problem
from labs.report import style

HERE = Path(__file__).parent
N = 13
CENTRE = N // 2


def draw_spins(axes: Axes, title: str, labels: list[str], colours: list[str]) -> None:
    axes.bar(range(N), 1, 0.92, color=colours)
    for i, label in enumerate(labels):
        axes.text(i, 0.47, label, color="white", ha="center", va="center", weight="bold")
    axes.set_title(title, fontsize=10)
    axes.margins(x=0)
    axes.set_axis_off()


def draw_orders() -> None:
    def outside_in(i: int, count: int) -> str:
        return str(min(2 * i + 1, 2 * (count - i)))

    with style.figure(7, 2.5) as figure:
        tree, ordinary, skew = figure.subplots(3)
        draw_spins(
            tree,
            "Tree: the spins are set in this order",
            [outside_in(i, N) for i in range(N)],
            [style.INK] * N,
        )
        draw_spins(
            ordinary,
            "Ordinary split: all of u is fixed, and then the spins of v are set in this order",
            ["u" if i % 2 else outside_in(i // 2, CENTRE + 1) for i in range(N)],
            [style.ORANGE if i % 2 else style.BLUE for i in range(N)],
        )
        draw_spins(
            skew,
            "Skew split: sides 0 and 1 are listed apart, and then paired. Skew symmetry fixes the grey spins",
            [""] * CENTRE + [str(i % 2) for i in range(CENTRE + 1)],
            [style.RULE] * CENTRE + [style.ORANGE if i % 2 else style.BLUE for i in range(CENTRE + 1)],
        )
        style.save(figure, HERE / "spins.svg")


def draw_spectra() -> None:
    space = SkewSplitSpace(Problem("skew", 59))
    spins = labs.spins(labs.solve(59, skew=True).sequences[0])[space.problem.n // 2 :]
    p, q = ((spins[side::2] @ np.array(space.halves.basis(side))) ** 2 for side in (0, 1))
    with style.figure(7, 2.5) as figure:
        axes = figure.subplots()
        axes.bar(range(len(p)), p, color=style.BLUE, label="p, from side 0")
        axes.bar(range(len(q)), q, bottom=p, color=style.ORANGE, label="q, from side 1")
        axes.axhline(space.problem.n, color=style.INK, label="N")
        axes.set(
            title="The optimum of skew-symmetric length 59", xlabel="frequency", ylabel="power", xticks=[]
        )
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
        style.save(figure, HERE / "spectra.svg")


def draw_circles() -> None:
    """The example of docs/math/fold-skew.md. Place 8 is empty."""
    right = labs.spins("++-++++-")
    circle = np.array([*right, 0, *(right[i] * (-1) ** i for i in range(7, 0, -1))])
    points = 1j * np.exp(-2j * np.pi * np.arange(16) / 16)
    is_equal = circle == np.roll(circle, 8)
    colours = np.where(circle * np.roll(circle, 8), np.where(is_equal, style.BLUE, style.ORANGE), style.GREY)
    with style.figure(7, 3.4) as figure:
        for axes, step in zip(figure.subplots(1, 2), (1, 5), strict=True):
            order = step * np.arange(-7, 8) % 16
            signs = "".join("+" if spin > 0 else "-" for spin in circle[order])
            axes.plot(points[order].real, points[order].imag, color=style.RULE, zorder=0)
            axes.scatter(points[order].real, points[order].imag, 260, colours[order])
            for point, sign in zip(points[order], signs.replace("-", "−"), strict=True):
                axes.text(point.real, point.imag, sign, color="white", ha="center", va="center")
            axes.set_title(f"Steps of {step}: {signs}, E = {labs.energy(signs)}", fontsize=10)
            axes.set(aspect=1, xlim=(-1.2, 1.2), ylim=(-1.2, 1.2))
            axes.set_axis_off()
        figure.supxlabel("Blue spins equal their opposites, and orange ones do not", fontsize=10)
        style.save(figure, HERE / "circle.svg")


if __name__ == "__main__":
    draw_orders()
    draw_spectra()
    draw_circles()
