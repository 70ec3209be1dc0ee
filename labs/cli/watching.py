"""What `labs run` shows in place of Snakemake's log: our own messages, the progress, and then the table."""

import os
import sys
import threading
import time
from collections import deque
from contextlib import suppress
from typing import TYPE_CHECKING, Self

from labs.cli.progress import shown_progress
from labs.cli.status import IDLE_PER_BUSY_SECOND, summary
from labs.errors import LabsError

if TYPE_CHECKING:
    from labs.workflow.run import Run

_CLEAR_LINE = "\r\x1b[K"


class Watch:
    """Inside the block, standard error is a pipe, for the jobs too. Only lines that are ours pass it."""

    def __init__(self) -> None:
        self.run: Run | None = None
        self.held: deque[str] = deque(maxlen=500)
        """The last of the other lines."""
        self.has_spoken = False
        self._over = threading.Event()

    def __enter__(self) -> Self:
        self._screen = os.fdopen(os.dup(2), "w", buffering=1, errors="backslashreplace")
        source, sink = os.pipe()
        os.dup2(sink, 2)
        os.close(sink)
        self._threads = [threading.Thread(target=self._sift, args=(source,), daemon=True)]
        self._threads[0].start()
        return self

    def __exit__(self, *exception: object) -> None:
        sys.stderr.flush()
        os.dup2(self._screen.fileno(), 2)
        self._over.set()
        for thread in self._threads:
            thread.join()
        self._screen.close()

    def follow(self, run: "Run") -> None:
        self.run = run
        self._threads.append(threading.Thread(target=self._show_progress, args=(run,), daemon=True))
        self._threads[-1].start()

    def _sift(self, source: int) -> None:
        with os.fdopen(source, errors="replace") as lines:
            for line in lines:
                if line.startswith("labs: "):
                    self.has_spoken = True
                    self._say(line.rstrip())
                else:
                    self.held.append(line)

    def _say(self, text: str) -> None:
        with suppress(OSError):  # a closed terminal must not block the pipe
            print(_CLEAR_LINE * self._screen.isatty() + text, file=self._screen)

    def _show_progress(self, run: "Run") -> None:
        from labs.work.status import states

        while not (run.unfinished and run.started.is_set()):
            if self._over.wait(0.1):
                return
        self._say("labs: the first jobs compile any kernel that is new here, which takes a minute or two")
        with suppress(LabsError, OSError), shown_progress(self._screen) as show:  # the jobs report a bad file
            pause = 0.0
            while not self._over.wait(pause):
                began = time.thread_time()
                now = states(run.results, lambda damage: None, run.settings.problems, run.settings.max_energy)
                done, left = sum(s.cpu_seconds for s in now), sum(s.cpu_seconds_left for s in now)
                show("table", done / (done + left or 1), summary(now))
                pause = max(1, 2 * IDLE_PER_BUSY_SECOND * (time.thread_time() - began))
