"""Several seeded local searches side by side. Each is a *stream*, and goes in short legs.

A leg takes a stream and returns it further on, so the processes keep nothing that a kill could lose.
"""

import math
import multiprocessing
import os
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ProcessPoolExecutor, wait
from dataclasses import dataclass, replace
from functools import partial

from labs import heuristic
from labs.errors import LabsError
from labs.heuristic import Found, Place
from labs.heuristic.starts import Starts
from labs.problem import Problem
from labs.work import signals

# Far apart, so that searches with the seeds 0, 1, 2, … share no stream.
SEED_STRIDE = 10**9
_LEG_SECONDS = 0.25


class ProcessDied(LabsError):
    pass


@dataclass(frozen=True)
class Stream:
    seed: int
    best: Found | None = None
    """Its steps are those after which it was found."""
    steps: int = 0
    cpu_seconds: float = 0.0
    place: Place | None = None

    @property
    def energy(self) -> float:
        return self.best.energy if self.best else math.inf


@dataclass(frozen=True)
class Limits:
    """A stream ends at the first of these."""

    steps: int
    target: int
    cpu_seconds: float = math.inf
    deadline: float = math.inf
    """On the monotonic clock. Every stream gets a first sequence all the same."""

    def end(self, stream: Stream) -> bool:
        is_spent = stream.steps >= self.steps or stream.cpu_seconds >= self.cpu_seconds
        is_late = stream.best is not None and time.monotonic() >= self.deadline
        return is_spent or is_late or stream.energy <= self.target


def padded(streams: Sequence[Stream], seed: int, count: int) -> list[Stream]:
    """With new streams after them, up to `count`. The first stream of a search has its seed."""
    return [*streams, *(Stream(seed + index * SEED_STRIDE) for index in range(len(streams), count))]


def share_of(steps: int, streams: Sequence[Stream], cores: int) -> int:
    """How far each of the first `cores` streams must go for all to have `steps` together."""
    left = steps - sum(stream.steps for stream in streams[cores:])
    made = sorted(stream.steps for stream in streams[:cores])
    while made and made[-1] * len(made) >= left:
        left -= made.pop()
    return -(-left // len(made)) if made else 0


def advance(
    problem: Problem,
    starts: Starts,
    streams: Sequence[Stream],
    limits: Limits,
    cores: int,
    should_stop: Callable[[Stream], bool],
) -> Iterator[tuple[int, Stream]]:
    """Yield a stream and its index after each leg. At most `cores` are under way, and earlier ones go first.

    `should_stop` sees each result. Once it has said so, no leg begins.
    """
    waiting = deque((index, stream) for index, stream in enumerate(streams) if not limits.end(stream))
    leg = partial(_leg, problem, starts, limits)
    if min(cores, len(waiting)) > 1:
        yield from _in_processes(leg, waiting, limits, min(cores, len(waiting)), should_stop)
        return
    for index, stream in waiting:
        while not limits.end(stream):
            yield index, (stream := leg(stream))
            if should_stop(stream):
                return


def _in_processes(
    leg: Callable[[Stream], Stream],
    waiting: deque[tuple[int, Stream]],
    limits: Limits,
    cores: int,
    should_stop: Callable[[Stream], bool],
) -> Iterator[tuple[int, Stream]]:
    """Forked processes have the kernel loaded, so they start at once."""
    running: dict[Future[Stream], int] = {}
    ended: list[tuple[int, Stream]] = []
    count, stopped = min(cores, len(os.sched_getaffinity(0))), False
    try:
        with ProcessPoolExecutor(count, multiprocessing.get_context("fork"), _end_with_parent) as executor:
            while True:
                while waiting and len(running) < cores and not stopped:
                    index, stream = waiting.popleft()
                    running[executor.submit(leg, stream)] = index
                yield from ended  # after the next legs have begun, so that no core waits for a save
                if not running:
                    return
                done = wait(running, return_when=FIRST_COMPLETED).done
                ended = [(running.pop(future), future.result()) for future in done]
                waiting.extendleft(pair for pair in ended if not limits.end(pair[1]))
                stopped |= any(should_stop(stream) for _, stream in ended)
    except BrokenExecutor:
        raise ProcessDied("a process of the search was killed, perhaps for lack of memory") from None


def _leg(problem: Problem, starts: Starts, limits: Limits, stream: Stream) -> Stream:
    """It ends early on a better sequence, so that this is soon shown and saved."""
    began = time.process_time()
    seconds = min(_LEG_SECONDS, limits.cpu_seconds - stream.cpu_seconds)
    for found in heuristic.rounds(
        problem, limits.steps, target=limits.target, seed=stream.seed, place=stream.place, starts=starts
    ):
        spent = time.process_time() - began
        if found.energy < stream.energy or spent >= seconds or time.monotonic() >= limits.deadline:
            break
    best = replace(found, place=None) if found.energy < stream.energy else stream.best
    return Stream(stream.seed, best, found.steps, stream.cpu_seconds + spent, found.place)


def _end_with_parent() -> None:
    def watch() -> None:
        parent = multiprocessing.parent_process()
        assert parent
        parent.join()
        os._exit(1)

    signals.die_on_stop_signals()
    threading.Thread(target=watch, daemon=True).start()
