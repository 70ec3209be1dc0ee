"""The kernel cache, on a small kernel that says when it is compiled."""

import sys
from contextlib import ExitStack

import pytest

from tests.processes import Process, run

pytestmark = pytest.mark.slow

PROGRAM = """
import sys, time
from numba.extending import overload
from labs.vector.jit import kernel

def double(x): ...

@overload(double)
def _(x):
    print("compiling", flush=True)
    time.sleep(float(sys.argv[1]) if sys.argv[1:] else 0)
    return lambda x: 2 * x

@kernel
def twice(x):
    return double(x)

print("answer", twice(21))
"""


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.setenv("LABS_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "small.py").write_text(PROGRAM)
    return sys.executable, tmp_path / "small.py"


def test_processes_that_start_together_compile_once(command):
    with ExitStack() as stack:
        outputs = [
            process.finish() for process in [stack.enter_context(Process(*command, 2)) for _ in range(3)]
        ]
    assert all("answer 42" in output for output in outputs)
    assert sum("compiling" in output for output in outputs) == 1


@pytest.mark.parametrize(
    "damage", [lambda _: b"", lambda data: data[:200], lambda data: data.replace(b"ELF", b"ELK")]
)
def test_a_damaged_file_is_compiled_again_once(command, tmp_path, damage):
    run(*command)
    for file in tmp_path.glob("cache/**/*.nb?"):
        file.write_bytes(damage(file.read_bytes()))
    assert run(*command).endswith("compiling\nanswer 42\n")
    assert run(*command) == "answer 42\n"
