"""One call of `labs search`: which streams go how far, and when they are saved."""

import time
from collections.abc import Iterator, Sized
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from labs import heuristic
from labs.problem import Problem
from labs.search import streams
from labs.search.streams import Limits, ProcessDied, Stream

if TYPE_CHECKING:
    from labs.search.journal import Journal

_SAVE_SECONDS = 2


@dataclass
class Campaign:
    """A search has a stream for each core, which share the limits. With `runs`, each has its own."""

    problem: Problem
    seed: int
    cores: int
    target: int
    seconds: float
    steps: int
    runs: int | None = None
    limits: Limits = field(init=False)
    elapsed: float = field(default=0.0, init=False)
    _streams: list[Stream] = field(default_factory=list, init=False)
    _journal: "Journal | None" = field(default=None, init=False)

    @property
    def begun(self) -> list[Stream]:
        """A search counts the streams of earlier calls too, if those had more cores."""
        return [stream for stream in self._streams[: self.runs] if stream.best]

    @property
    def leader(self) -> Stream:
        return min(self.begun, key=lambda stream: stream.energy)

    @property
    def steps_made(self) -> int:
        return sum(stream.steps for stream in self.begun)

    @contextmanager
    def prepared(self, results: Path | None) -> Iterator[None]:
        """Compile before any clock starts. With a folder, take up the streams that it holds."""
        heuristic.search(self.problem, steps=1)
        if results is None:
            yield
            return
        from labs.search import journal  # slow to import

        # A stream that has gone past a target no longer knows when it reached it.
        name = f"runs-{self.seed}-to-{self.target}" if self.runs else f"search-{self.seed}"
        with journal.opened(results, self.problem, name) as self._journal:
            self._streams = self._journal.load()
            yield

    def advance(self, signals: Sized) -> Iterator[Stream]:
        """Yield each stream after each leg, until the limits are reached or there is a stop signal."""
        began = saved = time.monotonic()
        count = self.runs or self.cores
        self._streams = streams.padded(self._streams, self.seed, count)
        least = min(stream.energy for stream in self._streams)
        if self.runs:
            self.limits = Limits(self.steps, self.target, cpu_seconds=self.seconds)
        else:
            steps = streams.share_of(self.steps, self._streams, count) if least > self.target else 0
            self.limits = Limits(steps, self.target, deadline=began + self.seconds)

        def should_stop(stream: Stream) -> bool:
            return bool(signals) or (not self.runs and stream.energy <= self.target)

        legs = streams.advance(self.problem, self._streams[:count], self.limits, self.cores, should_stop)
        try:
            for index, stream in legs:
                is_over = self.runs and stream.energy <= self.target
                self._streams[index] = replace(stream, place=None) if is_over else stream
                self.elapsed = time.monotonic() - began
                if stream.energy < least or time.monotonic() - saved >= _SAVE_SECONDS:
                    least, saved = min(least, stream.energy), time.monotonic()
                    self._save()
                yield stream
        except ProcessDied:
            if not (signals and self.begun):  # Ctrl-C reaches every process
                raise
        finally:
            self._save()

    def _save(self) -> None:
        if self._journal:
            self._journal.save(self._streams)
