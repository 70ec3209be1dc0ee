"""Times the split searches beside those of an earlier commit, on one core, a piece of each in turn.

Both versions search the same share of their positions: a range at a seeded random place in each of many equal
parts of the space. Where the two numberings have the same positions, those are the same ranges.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from benchmarks.engines import sample
from benchmarks.timing import Case
from labs.engines import space_for
from labs.problem import Problem
from labs.proof import AUTO
from labs.resources import ROOT

FIRST_RELEASE = "b353050"
_PIECES = {"ordinary": 256, "skew": 96}
# One process can be some percent quicker than its twin, by where its arrays happen to lie.
_PROCESSES = {"ordinary": 4, "skew": 1}


@dataclass
class _Version:
    """A process that runs `release_worker.py` on one checkout."""

    process: subprocess.Popen[str]
    seconds: float = 0.0
    setup_seconds: float = 0.0
    positions: int = 0

    def ask(self, *request: object) -> list[float]:
        assert self.process.stdin and self.process.stdout
        print(json.dumps(request), file=self.process.stdin, flush=True)
        return json.loads(self.process.stdout.readline() or sys.exit("a timed process has failed"))

    def search(self, positions: range) -> None:
        seconds, setup_seconds = self.ask(positions.start, positions.stop)
        self.seconds, self.setup_seconds = self.seconds + seconds, self.setup_seconds + setup_seconds
        self.positions += len(positions)


@contextmanager
def checkout(commit: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(
            ["git", "-C", ROOT, "archive", "--end-of-options", commit], capture_output=True, check=False
        )
        if archive.returncode:
            sys.exit(f"cannot read the commit {commit}: {archive.stderr.decode().strip()}")
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        yield Path(folder)


def _start(stack: ExitStack, root: Path) -> _Version:
    command = [sys.executable, Path(__file__).with_name("release_worker.py")]
    pipe, environment = subprocess.PIPE, {**os.environ, "PYTHONPATH": str(root)}
    process = stack.enter_context(
        subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, env=environment)
    )
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(process.pid, {min(os.sched_getaffinity(0))})
    return _Version(process)


def compare(earlier: Path, problem: Problem, seconds: float) -> tuple[float, float, float]:
    """The share that was searched, and the CPU seconds of a whole proof, then and now, set-up included."""
    case, count = Case(AUTO, problem), _PROCESSES[problem.kind]
    share = min(seconds / space_for(problem, AUTO).model_seconds, 0.999)
    with ExitStack() as stack:
        teams = [[_start(stack, root) for _ in range(count)] for root in (earlier, ROOT)]
        answers = [[each.ask(problem.kind, problem.n, case.bound) for each in team] for team in teams]
        shapes = [answer for answer, *_ in answers]
        size, grain = map(int, shapes[1])
        pieces = min(_PIECES[problem.kind], size // grain)
        share = max(share, pieces * grain / size * 0.999)
        samples = [sample(int(size), int(grain), share, pieces) for size, grain in shapes]
        for turn, ranges in enumerate(zip(*samples, strict=True)):
            for team, positions in zip(teams, ranges, strict=True):
                team[turn % count].search(positions)
    then, now = (
        sum(v.seconds for v in team) * size / sum(v.positions for v in team) + team[0].setup_seconds
        for team, (size, _) in zip(teams, shapes, strict=True)
    )
    return share, then, now
