"""The figures of `labs check --plot` and `labs score --plot`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from labs import batches
from labs.report import style
from labs.report.portraits import power_spectrum
from labs.summary import summarise


def save_portrait(signs: str, path: Path) -> None:
    n, energy, merit, peak = summarise(signs)[:4]
    sidelobes, power = batches.autocorrelation(batches.from_signs(signs)), power_spectrum(signs)
    with style.figure(8, 6) as drawing:
        drawing.suptitle(f"N = {n}, energy {energy}, merit factor {merit:.2f}, peak sidelobe {peak}")
        above, below = drawing.subplots(2, 1)
        above.plot(np.arange(1, n), sidelobes, linewidth=0.8)
        above.set(title=f"Autocorrelation, without its peak $C_0$ = {n}", xlabel="lag k", ylabel="$C_k$")
        below.plot(np.linspace(0, 0.5, len(power)), power, linewidth=0.8)
        below.set(title="Power spectrum", xlabel="cycles per spin", ylabel="power over its mean", ylim=0)
        style.save(drawing, path)


def save_fits(fits: Sequence[Any], path: Path) -> None:
    with style.figure(8, 5) as drawing:
        axes: Any = drawing.subplots()
        for index, fit in enumerate(fits):
            look, lengths = {"color": f"C{index}"}, np.array(fit.lengths)
            name = f"{fit.group or ''} ".replace("$", r"\$").lstrip("_ ")  # or matplotlib would read those
            growth = f"${fit.b:.3f}^N$" if fit.b else "no fit"
            axes.plot(lengths, [*fit.costs.values()], "o", label=name + growth, **look)
            if fit.b:
                axes.plot(lengths, fit.factor * fit.b**lengths, **look)
            if fit.bounds:
                label = f"{name}no hit, so above this"
                axes.plot([*fit.bounds], [*fit.bounds.values()], "^", mfc="none", label=label, **look)
        axes.set(xlabel="length N", ylabel=f"{fits[0].cost} to solution, at 99%", yscale="log")
        axes.locator_params("x", integer=True)
        axes.legend()
        style.save(drawing, path)
