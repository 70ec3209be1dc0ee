"""Showing progress: a bar on a terminal, and plain lines in a log."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import TextIO

_FIRST_LINE_SECONDS = 2
_MOST_SECONDS_BETWEEN_LINES = 600


@contextmanager
def shown_progress(screen: TextIO) -> Iterator[Callable[[str, float, str], None]]:
    """Yields a function of the work's name, the share that is done, and the details."""
    if not screen.isatty():
        yield _Lines(screen)
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (bars.SpinnerColumn(), "{task.description}", bars.BarColumn(20), "{task.fields[detail]}")
    with bars.Progress(
        *columns, console=Console(file=screen), transient=True, refresh_per_second=4, redirect_stderr=False
    ) as bar:
        task = bar.add_task("starting", total=1, detail="")
        yield lambda name, share, detail: bar.update(task, description=name, completed=share, detail=detail)


class _Lines:
    """Lines come further and further apart, so that a week's log stays short."""

    def __init__(self, screen: TextIO) -> None:
        self._screen, self._began = screen, monotonic()
        self._due: float = _FIRST_LINE_SECONDS
        self._detail = ""

    def __call__(self, name: str, share: float, detail: str) -> None:
        elapsed = monotonic() - self._began
        if elapsed >= self._due and detail != self._detail:
            self._detail = detail
            self._due = elapsed + min(elapsed / 2 + _FIRST_LINE_SECONDS, _MOST_SECONDS_BETWEEN_LINES)
            print(f"{name}: {detail}", file=self._screen, flush=True)
