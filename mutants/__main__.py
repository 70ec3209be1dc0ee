"""Applies each mutant to a copy of the project, and reports the first check that fails."""

import argparse
import os
import queue
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from labs.engines.registry import NUMBERINGS
from labs.resources import ROOT
from mutants.checks import CHECKS
from mutants.faults import Mutant, all_mutants

TESTS, SURVIVED, BROKEN = "tests", "SURVIVED", "DOES NOT COMPILE"
CONTROL = Mutant("no fault", "labs/vector/values.py", "import operator", "import operator")
"""Every check must pass on this one, or else its failures would say nothing."""
_PATIENCE_SECONDS = 900
TEST_FOLDERS = "ledger", "store", "work", "certificates", "engines", "test_solving.py"


def kernels_using(file: str) -> list[str]:
    """The indices of the numberings whose searches run code of this file, the current ones first."""
    package = ".".join(Path(file).parent.parts)
    is_shared = package in ("labs.vector", "labs.engines")
    ordered = sorted(enumerate(NUMBERINGS), key=lambda pair: not pair[1].current)
    return [str(i) for i, e in ordered if is_shared or e.space.__module__.startswith(package + ".")]


def first_failure(mutant: Mutant, copy: Path) -> str:
    kernels = kernels_using(mutant.file)
    # One kernel at a time, or the sum of many sound checks would pass for a hang.
    commands = [(name, ["mutants.checks", name, kernel]) for name in CHECKS for kernel in kernels]
    commands.append((TESTS, ["pytest", "-qx", "--tb=line", *(f"tests/{folder}" for folder in TEST_FOLDERS)]))
    environment = os.environ | {"PYTHONPATH": str(copy), "LABS_CACHE_DIR": str(copy / ".kernels")}
    # Python would take a mutant of the same size, written in the same second, for the original.
    environment["PYTHONDONTWRITEBYTECODE"] = "1"
    for name, command in commands:
        try:
            done = subprocess.run(
                [sys.executable, "-m", *command],
                cwd=copy,
                env=environment,
                capture_output=True,
                text=True,
                timeout=_PATIENCE_SECONDS,
            )
        except subprocess.TimeoutExpired:
            return f"{name} (hangs)"
        if "numba.core.errors" in done.stdout + done.stderr or "NameError" in done.stdout + done.stderr:
            return BROKEN
        if done.returncode:
            if mutant == CONTROL:
                print(done.stdout + done.stderr, file=sys.stderr)
            return name if name == TESTS or "CheckFailed" in done.stderr else f"{name} (crashes)"
    return SURVIVED


def try_mutant(mutant: Mutant, copies: queue.SimpleQueue[Path]) -> bool:
    """Whether the outcome is as it must be. A copy serves again, so that only one kernel compiles."""
    copy = copies.get()
    path = copy / mutant.file
    source = path.read_text("utf-8")
    try:
        path.write_text(mutant.applied_to(source), "utf-8")
        outcome = first_failure(mutant, copy)
    finally:
        path.write_text(source, "utf-8")
        copies.put(copy)
    # A short test cannot speak for a long proof, so it is not enough for a fault in a kernel.
    needs_reason = outcome == SURVIVED or (outcome.startswith(TESTS) and bool(kernels_using(mutant.file)))
    is_right = outcome != BROKEN and bool(mutant.reason or not needs_reason)
    if mutant == CONTROL:
        is_right = outcome == SURVIVED
    reason = f"\n{'':27}{mutant.reason}" if needs_reason and mutant.reason else ""
    print(f"{'' if is_right else 'WRONG':6}{outcome:20} {mutant.name} ({mutant.file}){reason}", flush=True)
    return is_right


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m mutants", description=__doc__)
    parser.add_argument("words", nargs="*", help="try only the mutants whose name or file holds one of these")
    parser.add_argument("--cores", type=int, default=len(os.sched_getaffinity(0)))
    options = parser.parse_args()
    wanted = options.words or [""]
    chosen = [m for m in (CONTROL, *all_mutants()) if any(word in f"{m.name} {m.file}" for word in wanted)]
    if not chosen or options.cores < 1:
        parser.error(
            "no mutant has such a name or file" if options.cores > 0 else "--cores must be at least 1"
        )
    with tempfile.TemporaryDirectory(prefix="labs-mutants-") as scratch:
        copies: queue.SimpleQueue[Path] = queue.SimpleQueue()
        for core in range(options.cores):
            ignored = shutil.ignore_patterns(".*", "__pycache__", "results")
            copies.put(shutil.copytree(ROOT, Path(scratch, str(core)), ignore=ignored))
        with ThreadPoolExecutor(options.cores) as pool:
            verdicts = list(pool.map(lambda mutant: try_mutant(mutant, copies), chosen))
    print(f"{sum(verdicts)} of {len(verdicts)} came out as they must.")
    sys.exit(not all(verdicts))


if __name__ == "__main__":
    main()
