"""Wording that several commands share."""

import logging
from collections.abc import Sequence

_UNITS = (("years", 365.25 * 86400), ("days", 86400), ("h", 3600), ("min", 60))


def show_warnings() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("labs: %(message)s"))
    handler.setLevel(logging.WARNING)
    logging.getLogger("labs").addHandler(handler)


def duration(seconds: float) -> str:
    """In the largest unit of which there are at least two."""
    unit, size = next(((unit, size) for unit, size in _UNITS if seconds >= 2 * size), ("s", 1))
    amount = seconds / size
    return f"{amount:,.0f} {unit}" if amount >= 10 else f"{amount:.2g} {unit}"


def aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)


def percent(share: float) -> str:
    """Rounded down, so that unfinished work never reads as 100%."""
    return f"{int(share * 1000) / 10:.1f}%"
