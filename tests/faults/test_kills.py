"""`kill -9` at seeded random moments. LABS_TEST_KILLS=200 makes it a soak test."""

import math
import os
import random
import re
import signal
import sys
import time
from dataclasses import replace

import psutil
import pytest

import labs
from labs import sequences
from labs.engines import space_for
from labs.ledger.folder import load_proofs
from labs.ledger.layout import Shard
from labs.ledger.merge import merge_proofs
from labs.problem import Problem
from labs.work.worker import Terms, Worker
from tests.processes import Process, assert_searched_once, run, searched

pytestmark = pytest.mark.slow

INTERVAL = 0.1
# Each takes a second or two. The loose bounds spread classes over the whole space, so a lost range shows.
SEARCHES = {
    "tree": ("tree", Problem("ordinary", 35), 101),
    "split-ordinary": ("split", Problem("ordinary", 41), 140),
    "split-skew": ("split", Problem("skew", 83), 513),
    "fold-ordinary": ("fold", Problem("ordinary", 46), 171),
    "fold-skew": ("fold", Problem("skew", 87), 531),
}
KILLS_PER_SEARCH = math.ceil(int(os.environ.get("LABS_TEST_KILLS", "12")) / len(SEARCHES))

PROGRAM = """
import os, time, labs
from labs.work.checkpoint import Checkpoint

def add(checkpoint, step, *others, add=Checkpoint.add):
    print("step to", step.stop, "at", time.monotonic(), "s", flush=True)
    add(checkpoint, step, *others)

Checkpoint.add = add
# On a fast disk a draft is gone before the watcher can freeze it.
os.fsync = lambda file, fsync=os.fsync: (time.sleep(0.005), fsync(file))
labs.solve(**{!r})
"""


class Victim(Process):
    """A search on one core, watched from outside."""

    def __init__(self, results, settings):
        super().__init__(*self.command(results, settings))
        self._results = results

    @staticmethod
    def command(results, settings):
        settings = settings | {"results": str(results), "checkpoint_seconds": INTERVAL}
        return sys.executable, "-c", PROGRAM.format(settings)

    def files(self, pattern):
        return set(self._results.glob(f"checkpoints/*/*-[0-9]/{pattern}"))

    def commits(self):
        return {(path, path.stat().st_mtime_ns) for path in self.files("*.sqlite")}

    def ends_of_steps_past(self, position):
        steps = re.findall(r"step to (\d+) at (\S+) s", self.output)
        return [float(end) for stop, end in steps if int(stop) > position]

    def while_starting(self, chance):
        time.sleep(chance.uniform(0, 1.5))
        return self.poll() is None

    def between_commits(self, chance):
        seen = self.commits()
        self.until(lambda: self.commits() != seen or self.poll() is not None)
        time.sleep(chance.uniform(0, 5 * INTERVAL))
        return self.poll() is None

    def inside_a_commit(self, chance):
        """Freeze it whenever a draft shows, and look again to be sure."""
        stale = self.files(".*.tmp")
        while self.poll() is None:
            if drafts := self.files(".*.tmp") - stale:
                time.sleep(chance.uniform(0, 0.003))
                self.send_signal(signal.SIGSTOP)
                self.until(lambda: self.poll() is not None or psutil.Process(self.pid).status() == "stopped")
                if drafts & self.files(".*.tmp"):
                    return True
                self.send_signal(signal.SIGCONT)
            time.sleep(0.0005)
        return False


@pytest.mark.parametrize("search", SEARCHES)
def test_kills_change_nothing(tmp_path, search):
    engine, problem, bound = SEARCHES[search]
    chance, space = random.Random(search), space_for(problem, engine)
    asked = {"n": problem.n, "skew": problem.skew, "engine": engine, "cores": 1}
    Worker(Terms(tmp_path / "undisturbed", 30, bound)).search(Shard(space, 0, space.size))
    whole = merge_proofs(load_proofs(tmp_path / "undisturbed"))
    undisturbed = whole.sequences
    assert len(undisturbed) > 20
    moments = [Victim.inside_a_commit, Victim.between_commits, Victim.while_starting, Victim.between_commits]

    kills = lost_steps = 0
    # Each round takes a new folder to the end: one with the loose bound, the next with an incumbent.
    for number, max_energy in enumerate([bound, None] * KILLS_PER_SEARCH):
        results, settings = tmp_path / str(number), asked | {"max_energy": max_energy}
        saved = 0
        while kills < KILLS_PER_SEARCH and saved < space.size:
            with Victim(results, settings) as victim:
                if moments[kills % len(moments)](victim, chance):
                    victim.signal_group(signal.SIGKILL)
                    victim.wait()
                    kills += 1
                else:
                    victim.finish()
                before, saved = saved, searched(results, problem)
                lost = victim.ends_of_steps_past(saved)
            assert saved >= before
            # Only the last lost step may have overrun the interval, however slow the machine is.
            assert all(end - lost[0] < INTERVAL for end in lost[:-1])
            lost_steps += len(lost)
        run(*Victim.command(results, settings))

        assert_searched_once(results, space)
        result = labs.solve(**settings, results=results)
        wanted = [s for s in undisturbed if sequences.energy(s) <= (max_energy or result.energy)]
        assert (result.status, sorted(result.sequences)) == ("proved", sorted(wanted))
        if max_energy:
            (witness,) = merge_proofs(load_proofs(results)).witnesses
            assert (replace(witness, run=whole.witnesses[0].run),) == whole.witnesses
        if kills == KILLS_PER_SEARCH:
            assert lost_steps > 0
            return
    pytest.fail(f"the searches ended before the moment for kill {kills} came")
