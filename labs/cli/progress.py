"""Showing a search's progress on standard error: a bar on a terminal, and plain lines in a log."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic

from labs.cli.messages import duration, percent
from labs.proof import Progress

_FIRST_LINE_SECONDS = 2
_MOST_SECONDS_BETWEEN_LINES = 600


@contextmanager
def shown_progress() -> Iterator[Callable[[Progress], None]]:
    if not sys.stderr.isatty():
        yield _Lines()
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (bars.SpinnerColumn(), "{task.description}", bars.BarColumn(), "{task.fields[detail]}")
    with bars.Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4) as bar:
        task = bar.add_task("starting", total=1, detail="")
        yield lambda now: bar.update(task, description=_name(now), completed=now.share, detail=_detail(now))


class _Lines:
    """Lines come further and further apart, so that a week's log stays short."""

    def __init__(self) -> None:
        self._began = monotonic()
        self._due: float = _FIRST_LINE_SECONDS

    def __call__(self, now: Progress) -> None:
        elapsed = monotonic() - self._began
        if elapsed >= self._due:
            self._due = elapsed + min(elapsed / 2 + _FIRST_LINE_SECONDS, _MOST_SECONDS_BETWEEN_LINES)
            print(f"{_name(now)}: {_detail(now)}", file=sys.stderr, flush=True)


def _name(now: Progress) -> str:
    return f"{now.problem} ({now.engine})"


def _detail(now: Progress) -> str:
    parts = [f"{percent(now.share)} searched" if now.share else "preparing"]
    if now.energy is not None:
        parts.append(f"best energy {now.energy}")
    if now.seconds_left:
        parts.append(f"{duration(now.seconds_left)} left")
    return ", ".join(parts)
