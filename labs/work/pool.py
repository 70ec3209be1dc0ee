"""More processes for one search. Each takes the next shard that nobody holds, so none needs orders.

They are plain subprocesses: `multiprocessing` would import the caller's script again.
"""

import json
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict
from typing import Any, Self

from labs.errors import BadInput, CheckFailed, LabsError, lack_of_memory_explained
from labs.ledger.layout import Shard
from labs.work import signals
from labs.work.local_search import Part
from labs.work.worker import Advance, Terms, Worker

_ERRORS = {error.__name__: error for error in (BadInput, CheckFailed)}


class Pool:
    """Leaving the block stops the processes, once each has saved its work."""

    def __init__(self, count: int, terms: Terms, parts: Sequence[Part], shards: Sequence[Shard]) -> None:
        self._count, self._orders = count, pickle.dumps((terms, parts, shards))
        self._members: list[tuple[subprocess.Popen[bytes], threading.Thread]] = []
        self._reports: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()

    def __enter__(self) -> Self:
        for _ in range(self._count):
            command = [sys.executable, "-P", "-m", __name__]
            process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            listener = threading.Thread(target=self._listen, args=(process,), daemon=True)
            listener.start()
            self._members.append((process, listener))
        return self

    def __exit__(self, *exception: object) -> None:
        for process, _ in self._members:
            process.terminate()
        for _, listener in self._members:
            listener.join()

    def advances(self) -> Iterator[Advance]:
        """What the processes have reported since the last call. The failure of one is raised here."""
        while not self._reports.empty():
            report = self._reports.get()
            if "error" in report:
                raise _ERRORS.get(report["error"], LabsError)(report["message"])
            yield Advance(**report)

    def _listen(self, process: subprocess.Popen[bytes]) -> None:
        assert process.stdin
        assert process.stdout
        with suppress(BrokenPipeError), process:
            process.stdin.write(self._orders)
            process.stdin.close()
            for line in process.stdout:
                self._reports.put(json.loads(line))


def _report(content: dict[str, Any]) -> None:
    os.write(sys.stdout.fileno(), json.dumps(content).encode() + b"\n")


def _serve() -> None:
    """If the parent dies, the next report fails, and the worker saves and ends."""
    signals.die_on_stop_signals()
    with suppress(BrokenPipeError, EOFError):
        terms, parts, shards = pickle.load(sys.stdin.buffer)
        try:
            with lack_of_memory_explained():
                Worker(terms, lambda advance: _report(asdict(advance))).work(parts, shards)
        except LabsError as error:
            _report({"error": type(error).__name__, "message": str(error)})


if __name__ == "__main__":
    _serve()
