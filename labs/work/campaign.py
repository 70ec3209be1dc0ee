"""One call of a local search: which streams go how far, and when they are saved."""

import logging
import time
from collections.abc import Iterator, Sized
from dataclasses import dataclass, field, replace

from labs import heuristic
from labs.heuristic.starts import USUAL, Starts
from labs.problem import Problem
from labs.work import streams
from labs.work.journal import Journal
from labs.work.streams import Limits, ProcessDied, Stream

logger = logging.getLogger(__name__)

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
    journal: Journal | None = None
    """The caller holds its lock."""
    starts: Starts = USUAL
    limits: Limits = field(init=False)
    elapsed: float = field(default=0.0, init=False)

    def __post_init__(self) -> None:
        heuristic.search(self.problem, steps=1)  # compiles before any clock starts
        self._streams = self.journal.load() if self.journal else []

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

    def advance(self, signals: Sized = ()) -> Iterator[Stream]:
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

        own = self._streams[:count]
        legs = streams.advance(self.problem, self.starts, own, self.limits, self.cores, should_stop)
        try:
            for index, stream in legs:
                is_over = self.runs and stream.energy <= self.target
                self._streams[index] = replace(stream, place=None) if is_over else stream
                self.elapsed = time.monotonic() - began
                if stream.energy < least or time.monotonic() - saved >= _SAVE_SECONDS:
                    least, saved = min(least, stream.energy), time.monotonic()
                    self._save()
                    logger.info("%s: saved, %d steps of local search", self.problem, self.steps_made)
                yield stream
        except ProcessDied:
            if not (signals and self.begun):  # Ctrl-C reaches every process
                raise
        finally:
            self._save()

    def _save(self) -> None:
        if self.journal:
            self.journal.save(self._streams)
