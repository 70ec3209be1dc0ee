"""One look for every figure. Nothing here touches pyplot or the user's matplotlib settings."""

import contextlib
import io
from collections.abc import Iterable, Iterator
from itertools import cycle
from pathlib import Path
from typing import Any

import matplotlib.style
from cycler import cycler
from matplotlib.figure import Figure

from labs.files import write_atomically

# Okabe and Ito's colours, which stay apart under colour blindness.
BLUE, ORANGE, GREEN, PINK, SKY, GOLD = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#56b4e9", "#e69f00"
INK, GREY, RULE, ALARM = "#1c2430", "#6b7482", "#e3e6eb", "#c4001a"
KIND_COLOURS = {"ordinary": BLUE, "skew": ORANGE}

_SETTINGS: dict[str, Any] = {
    "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, PINK, SKY, GOLD]),
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "figure.constrained_layout.use": True,
    "figure.constrained_layout.hspace": 0.07,
    "font.size": 10,
    "grid.color": RULE,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.3,
    "lines.markersize": 4.5,
    "savefig.dpi": 160,
    "svg.hashsalt": "labs",  # the same figure gives the same file
    "text.color": INK,
    "xtick.color": GREY,
    "ytick.color": GREY,
}
_NO_METADATA: dict[str, dict[str, None]] = {
    "svg": dict.fromkeys(["Creator", "Date", "Format", "Type"]),
    "pdf": dict.fromkeys(["Creator", "Producer", "CreationDate"]),
    "png": dict.fromkeys(["Software"]),
}


def engine_looks(names: Iterable[str]) -> dict[str, tuple[str, str]]:
    """A marker and a colour for each engine, in alphabetical order."""
    return dict(zip(sorted(names), cycle(zip("osPX", (BLUE, GREEN, GOLD, SKY), strict=True))))


@contextlib.contextmanager
def figure(width: float = 8.0, height: float = 4.2) -> Iterator[Figure]:
    """A new figure, in inches. Draw it and save it inside the `with` block, where the style holds."""
    with matplotlib.style.context(["default", _SETTINGS]):
        yield Figure(figsize=(width, height))


def rendered(drawing: Figure, form: str) -> bytes:
    """The figure as `svg`, `png` or `pdf`."""
    buffer = io.BytesIO()
    drawing.savefig(buffer, format=form, metadata=_NO_METADATA[form])
    return buffer.getvalue()


def save(drawing: Figure, path: Path) -> None:
    write_atomically(path, rendered(drawing, path.suffix[1:].lower()))
