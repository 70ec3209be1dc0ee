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
        above.plot(np.arange(1 - n, n), np.concatenate([sidelobes[::-1], [n], sidelobes]), linewidth=0.8)
        above.set(title="Autocorrelation", xlabel="lag k", ylabel="$C_k$")
        below.plot(np.linspace(0, 0.5, len(power)), power, linewidth=0.8)
        below.set(title="Power spectrum", xlabel="cycles per spin", ylabel="power over its mean", ylim=0)
        style.save(drawing, path)


def save_fits(fits: Sequence[Any], path: Path) -> None:
    with style.figure(8, 5) as drawing:
        axes = drawing.subplots()
        for index, fit in enumerate(fits):
            colour, name = f"C{index}", f"{fit.group or ''} ".replace("$", r"\$").lstrip("_ ")
            axes.plot(
                fit.lengths,
                fit.costs,
                "o",
                color=colour,
                label=name + (f"{fit.b:.3f}$^N$" if fit.b else "no fit"),
            )
            if fit.b:
                axes.plot(fit.lengths, fit.factor * fit.b ** np.array(fit.lengths), color=colour)
            if fit.bounds:
                axes.plot(
                    *zip(*fit.bounds.items(), strict=True),
                    "^",
                    color=colour,
                    mfc="none",
                    label=f"{name}no hit: at least",
                )
        axes.set(xlabel="length N", ylabel=f"{fits[0].cost} to solution, at 99%", yscale="log")
        axes.locator_params("x", integer=True)
        axes.legend()
        style.save(drawing, path)
