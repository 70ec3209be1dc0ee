"""Real processes for the fault and cluster tests, and what they leave in a results folder."""

import csv
import itertools
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress

from labs import published, sequences
from labs.engines import space_for, space_named
from labs.ledger import folder, layout
from labs.problem import Problem

LABS = (sys.executable, "-m", "labs")
# Only a hang takes this long.
PATIENCE_SECONDS = 400


class Process(subprocess.Popen):
    """A command in a process group of its own. Whatever is left of the group dies when the block ends."""

    def __init__(self, *command, env=None, **options):
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (closed in __exit__)
        super().__init__(
            list(map(str, command)),
            stdin=subprocess.DEVNULL,
            stdout=self._log,
            stderr=subprocess.STDOUT,
            env=os.environ | (env or {}),
            start_new_session=True,
            **options,
        )

    @property
    def output(self):
        return os.pread(self._log.fileno(), 10**7, 0).decode(errors="replace")

    def until(self, condition, pause=0.02):
        """Wait for a condition that must come true while the process lives, and return its value."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not (value := condition()):
            assert self.poll() is None, f"it ended too soon:\n{self.output}"
            assert time.monotonic() < deadline, f"it hangs:\n{self.output}"
            time.sleep(pause)
        return value

    def finish(self, status=0):
        assert self.wait(PATIENCE_SECONDS) == status, self.output
        return self.output

    def signal_group(self, number):
        with suppress(ProcessLookupError):
            os.killpg(self.pid, number)

    def __exit__(self, *_):
        self.signal_group(signal.SIGKILL)
        self.wait()
        self._log.close()


def run(*command, status=0, **options):
    """The output of a command that must end with this status, and with no traceback."""
    with Process(*command, **options) as process:
        output = process.finish(status)
    assert "Traceback" not in output, output
    return output


def tree_space_of(seconds):
    """The shortest ordinary length that takes this long on the nominal core: time for a fault to strike."""
    spaces = (space_for(Problem("ordinary", n), "tree") for n in itertools.count(3))
    return next(space for space in spaces if space.model_seconds >= seconds)


def workflow(*arguments, **settings):
    """`labs run`, with no lengths but those given."""
    settings = {"ordinary": "none", "skew": "none"} | settings
    return *LABS, "run", *arguments, "--config", *(f"{key}={value}" for key, value in settings.items())


def search_job(shard, *options):
    problem = shard.space.problem
    place = problem.kind, problem.n, shard.space.numbering, shard.start, shard.stop
    return *LABS, "job", "search", *place, *options


def checkpoints(results):
    """The bytes of each checkpoint, by its path within the folder."""
    return {path.relative_to(results): path.read_bytes() for path in results.glob("checkpoints/*/*/*.sqlite")}


def stored_ranges(results, problem):
    """As the checkpoints hold them: a position that was searched twice shows twice."""
    spaces = (space_named(problem, name) for name in layout.numberings_in(results, problem))
    files = (folder.read_records(s, layout.checkpoints_in(results, s), folder.refuse) for s in spaces)
    return sorted(searched for records in files for record in records for searched in record.proof.ranges)


def searched(results, problem):
    return sum(each.stop - each.start for each in stored_ranges(results, problem))


def assert_searched_once(results, space):
    ranges = stored_ranges(results, space.problem)
    assert [each.start for each in ranges] + [space.size] == [0] + [each.stop for each in ranges]


def assert_table_is_right(results, *problems):
    with (results / "optimality.csv").open(encoding="utf-8", newline="") as file:
        rows = {Problem(row["kind"], int(row["n"])): row for row in csv.DictReader(file)}
    assert set(rows) == set(problems)
    for problem, row in rows.items():
        known = published.known(problem)
        assert (row["status"], int(row["energy"])) == ("proved", known.energy)
        assert sorted(row["sequences"].split()) == sorted(map(sequences.run_length_code, known.sequences))
