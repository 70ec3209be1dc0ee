import re
from dataclasses import replace

import numpy as np
import pytest

from labs import standing
from labs.problem import Problem
from labs.report import figures, rendered, style
from labs.report.portraits import Portrait, power_spectrum
from labs.report.rows import rows_of
from tests import naive
from tests.report.examples import mixed_results

BARKER = "+++++--++-+-+"


def plotted(draw):
    """For each panel, the points under each label."""
    with style.figure() as drawing:
        draw(drawing, rows_of(mixed_results()))
    return [{line.get_label(): dict(line.get_xydata()) for line in axes.lines} for axes in drawing.axes]


def test_merit_figure_tells_the_sorts_of_value_apart():
    ordinary, skew = plotted(figures.draw_merit)
    assert ordinary["proved here"] == {9: 81 / 24, 14: 196 / 38}
    assert list(ordinary["differs from the published result"]) == [12]
    assert max(ordinary["published optimum"]) == 66
    shipped = {n for n in range(121, 171, 2) if standing.best(Problem("skew", n)).status == "proved"}
    assert set(skew["proof included with labs"]) == shipped - {121} > {123}
    assert set(skew["best known, not proved"]) == set(range(121, 171, 2)) - shipped
    assert list(skew["proved here, no published proof found"]) == [121]
    assert list(skew["partial: incumbent so far"]) == [75]
    assert set(skew["Golay's conjectured limit, 12.32"].values()) == {12.32}


def test_cost_figure_fits_the_longer_half_of_an_engine():
    rows = rows_of(
        replace(
            mixed_results()[0],
            kind="skew",
            n=n,
            status="proved",
            engine="fold",
            cpu_seconds=1 + (n > 50) * (1.2**n - 1),
        )
        for n in range(21, 102, 10)
    )
    with style.figure() as drawing:
        figures.draw_cost(drawing, rows)
    (line,) = (line for line in drawing.axes[1].lines if "b = 1.200" in line.get_label())
    assert dict(line.get_xydata()) == pytest.approx({51: 1.2**51, 101: 1.2**101})


def test_cost_figure_shows_finished_proofs_beside_the_papers():
    ordinary, skew = plotted(figures.draw_cost)
    assert skew["split engine"] == {121: 9000}
    assert skew["Prestwich, 2.8 GHz Pentium 4"][89] == 285_326
    assert ordinary["Packebusch and Mertens, their hardware"][40] == 639
    assert (ordinary["fold engine"][14], ordinary["split engine"][14]) == (0.25, 1.25)
    assert "tree engine" not in ordinary  # its one proof took no measurable time


def test_the_same_rows_give_the_same_figure():
    assert rendered([], "svg") == rendered([], "svg")


def test_spectrum_is_the_transform_of_the_autocorrelation():
    signs = "++-+----+-+++"
    power = power_spectrum(signs)
    angles = np.linspace(0, np.pi, len(power))
    waves = sum(2 * c * np.cos(k * angles) for k, c in enumerate(naive.autocorrelation(signs), 1))
    assert power == pytest.approx(1 + waves / len(signs))


def test_portrait_of_the_barker_sequence():
    portrait = Portrait(BARKER)
    assert (portrait.code, portrait.peak_sidelobe, portrait.skew) == ("5221111", 1, True)
    assert portrait.sidelobe_bars == "".join(f"M{lag} 0V-1" for lag in range(2, 13, 2))
    assert re.findall(r"M(\d+) 0h(\d+)", portrait.spin_blocks) == [
        ("0", "5"),
        ("7", "2"),
        ("10", "1"),
        ("12", "1"),
    ]
