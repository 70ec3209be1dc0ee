"""report.html: one page that needs no other file and no network."""

import base64
from collections import Counter
from collections.abc import Callable, Sequence

import jinja2
from matplotlib.figure import Figure

from labs.report import figures, style
from labs.report.portraits import Portrait
from labs.report.rows import COMPARISONS, KIND_NAMES, Row, warning
from labs.resources import VERSION

# A list up to an energy can hold thousands of classes. optimality.csv has them all.
MOST_CLASSES_DRAWN = 12

_UNITS = {"years": 31_557_600, "days": 86_400, "h": 3_600, "min": 60, "s": 1, "ms": 1e-3}


def as_html(rows: Sequence[Row]) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("labs.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(duration=_duration, magnitude=_magnitude, portrait=Portrait)
    return environment.get_template("report.html").render(
        rows=rows,
        warning=warning(rows),
        kind_names=KIND_NAMES,
        comparisons=COMPARISONS,
        most_classes=MOST_CLASSES_DRAWN,
        merit_wide=_image(figures.draw_merit, rows, 10, 6),
        merit_narrow=_image(figures.draw_merit, rows, 4.2, 6.6),
        cost_wide=_image(figures.draw_cost, rows, 10, 4.6),
        cost_narrow=_image(figures.draw_cost, rows, 4.2, 7),
        hardware=Counter(name for row in rows for name in set(row.result.hardware)),
        software=Counter(name for row in rows for name in set(row.result.software)),
        version=VERSION,
    )


def _image(
    draw: Callable[[Figure, Sequence[Row]], None], rows: Sequence[Row], width: float, height: float
) -> str:
    with style.figure(width, height) as drawing:
        draw(drawing, rows)
        return "data:image/svg+xml;base64," + base64.b64encode(style.rendered(drawing, "svg")).decode()


def _magnitude(count: int) -> str:
    return f"{count:,}" if count < 10**6 else f"{count:.2e}".replace("e+0", "e").replace("e+", "e")


def _duration(seconds: float) -> str:
    for unit, size in _UNITS.items():
        if seconds >= size * (2 if size > 1 else 1):
            return f"{seconds / size:,.{0 if seconds >= 10 * size else 1}f} {unit}"
    return "< 1 ms"
