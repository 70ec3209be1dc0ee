"""Holding back the signals that end a job until its work is saved."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


@contextmanager
def held_back() -> Iterator[list[signal.Signals]]:
    """Collect stop signals in a list, and deliver them to their usual handlers after the block."""
    received: list[signal.Signals] = []
    in_main_thread = threading.current_thread() is threading.main_thread()
    handlers = {number: signal.getsignal(number) for number in STOP_SIGNALS if in_main_thread}
    # None is a handler of a program that embeds Python, and could not be put back.
    usual = {number: handler for number, handler in handlers.items() if handler not in (None, signal.SIG_IGN)}
    for number in usual:
        signal.signal(number, lambda number, frame: received.append(signal.Signals(number)))
    try:
        yield received
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
    for number in received:
        signal.raise_signal(number)


def die_on_stop_signals() -> None:
    """For a job: end by the signal itself, with no traceback. `nohup` still protects from SIGHUP."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
