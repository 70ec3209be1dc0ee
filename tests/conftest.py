import io
import logging
import signal
import sys

import pytest

from labs.cli import main

# A background command starts with SIGINT ignored, and the processes of the Ctrl-C tests would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_modifyitems(items):
    """A long test that starts last leaves the other cores idle."""
    items.sort(key=lambda item: not item.get_closest_marker("longest"))


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    """So that no test reads or writes the results/ of the clone."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def labs(monkeypatch, capsys):
    """Runs a command in an empty folder, and returns its exit status, output and messages."""
    monkeypatch.setattr(logging.getLogger("labs"), "handlers", [])

    def run(*arguments, piped=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(piped)))
        with pytest.raises(SystemExit) as ended:
            main(arguments)
        return ended.value.code or 0, *capsys.readouterr()

    return run
