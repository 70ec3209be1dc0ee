"""Runs each measurement in a process of its own, so that its peak memory is its own too."""

import multiprocessing
import os
import re
import resource
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

from benchmarks.timing import Case, Timing


def measure(case: Case) -> Timing:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure_here, case).result()


def _measure_here(case: Case) -> Timing:
    if case.contender == "baseline":
        return _baseline(case)
    if case.target:
        os.environ["LABS_VECTOR_TARGET"] = case.target
    if case.contender == "cp-sat":
        from benchmarks.cp_sat import measure
    else:
        from benchmarks.engines import measure

    timing = measure(case)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return replace(timing, peak_mb=peak / (2**20 if sys.platform == "darwin" else 2**10))


def _baseline(case: Case) -> Timing:
    with tempfile.TemporaryDirectory() as folder:
        program, source = Path(folder, "paper_method"), Path(__file__).with_name("paper_method.c")
        subprocess.run(
            [os.environ.get("CC", "cc"), "-O3", "-march=native", "-o", program, source], check=True
        )
        arguments = [case.problem.kind, str(case.problem.n), str(case.bound)]
        *classes, summary = subprocess.check_output([program, *arguments], text=True).splitlines()
    figures = dict(re.findall(r"(\w+)=(\S+)", summary))
    return Timing(float(figures["seconds"]), int(figures["calls"]), len(classes))
