"""The tests of the kernels again, on each other lowering that this CPU can run."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from labs.vector import target

pytestmark = pytest.mark.slow

TESTS = Path(__file__).parents[1]
# Left to the best target, for time: the rules of symmetry, buffers, and further lists and plants.
SPARED = """enumeration full_buffer overflows huge wrong_leader seed1
29-102 35-129 59-389 61-398 63-423 42-153 44-162"""
QUICK = f"not ({' or '.join(SPARED.split())})"


def run_on(name, *arguments):
    environment = {**os.environ, "LABS_VECTOR_TARGET": name}
    return subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, text=True)


@pytest.mark.longest
@pytest.mark.parametrize("name", [name for name in target.AVAILABLE if name != target.NAME])
def test_whole_lists_planted_sequences_and_witnesses(name):
    files = ["vector/test_operations.py"]
    if name != "wide" or "avx512" not in target.AVAILABLE:  # `wide` is a slow stand-in for AVX-512
        files += ["engines/test_lists.py", "engines/test_planted.py"]
        files.append("engines/test_known_answers.py::test_each_kernel_passes_with_a_witness")
    run = run_on(
        name, "-m", "pytest", "-qx", "-pno:cacheprovider", "-k", QUICK, *(TESTS / file for file in files)
    )
    assert run.returncode == 0, run.stdout


def test_a_target_that_the_cpu_lacks_is_refused():
    run = run_on("mmx", "-m", "labs", "solve", "20")
    assert (run.returncode, "Traceback" in run.stderr) == (2, False)
    assert "LABS_VECTOR_TARGET is 'mmx'" in run.stderr
