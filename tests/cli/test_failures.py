"""Faults of the surroundings, which only a real process meets."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.processes import LABS, run

# The first fails when it is flushed at the end, and the second in the midst of its work.
SHORT_AND_LONG = pytest.mark.parametrize("command", ["convert 5221111", "model 60"])


def ending(command, **options):
    environment = os.environ | {"PYTHONUNBUFFERED": ""}
    done = subprocess.run([*LABS, *command.split()], stderr=subprocess.PIPE, env=environment, **options)
    return done.returncode, done.stderr.decode()


@SHORT_AND_LONG
def test_a_full_disk_under_standard_output_takes_one_line(command):
    with Path("/dev/full").open("wb") as full:
        status, message = ending(command, stdout=full)
    assert (status, message) == (1, "labs: cannot write to standard output: No space left on device\n")


@SHORT_AND_LONG
def test_a_closed_pipe_ends_quietly(command):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "wb") as pipe:
        assert ending(command, stdout=pipe) == (141, "")


def test_a_closed_standard_output_is_no_success():
    status, message = ending("convert 5221111", preexec_fn=lambda: os.close(1))
    assert (status, message) == (1, "labs: cannot write to standard output: Bad file descriptor\n")


def test_a_search_with_the_compiler_off_is_refused_in_python_and_by_a_command(tmp_path):
    program = """
import labs.cli
try:
    labs.solve(14)
except labs.LabsError as error:
    print(error, flush=True)
labs.cli.main(["search", "20"])
"""
    output = run(sys.executable, "-c", program, status=2, env={"NUMBA_DISABLE_JIT": "1"}, cwd=tmp_path)
    in_python, by_command = output.splitlines()
    assert in_python.startswith("NUMBA_DISABLE_JIT is set") and by_command == f"labs: {in_python}"
