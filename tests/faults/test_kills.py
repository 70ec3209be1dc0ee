"""`kill -9` at seeded random moments. LABS_TEST_KILLS=200 makes it a soak test."""

import math
import os
import random
import signal
import sys
import time

import psutil
import pytest

import labs
from labs import sequences
from labs.engines import space_for
from labs.problem import Problem
from tests.processes import Process, assert_searched_once, run, searched

INTERVAL = 0.1
# Each takes a second or two. The loose bounds spread classes over the whole space, so a lost range shows.
SEARCHES = {
    "tree": ("tree", Problem("ordinary", 35), 101),
    "split-ordinary": ("split", Problem("ordinary", 41), 140),
    "split-skew": ("split", Problem("skew", 83), 513),
}
KILLS_PER_SEARCH = math.ceil(int(os.environ.get("LABS_TEST_KILLS", "12")) / len(SEARCHES))


class Victim(Process):
    """A search on one core, watched from outside."""

    def __init__(self, results, settings):
        super().__init__(*self.command(results, settings))
        self._results = results

    @staticmethod
    def command(results, settings):
        settings = settings | {"results": str(results), "checkpoint_seconds": INTERVAL}
        return sys.executable, "-c", f"import labs; labs.solve(**{settings!r})"

    def files(self, pattern):
        return set(self._results.glob(f"checkpoints/*/*/{pattern}"))

    def commits(self):
        return {(path, path.stat().st_mtime_ns) for path in self.files("*.sqlite")}

    def cpu_seconds(self):
        return sum(psutil.Process(self.pid).cpu_times()[:2])

    def while_starting(self, chance):
        time.sleep(chance.uniform(0, 1.5))
        return self.poll() is None

    def between_commits(self, chance):
        """The CPU time since the last commit is what the kill will cost. A busy machine does not raise it."""
        seen = self.commits()
        self.until(lambda: self.commits() != seen or self.poll() is not None)
        seen, deadline = None, time.monotonic() + chance.uniform(0, 5 * INTERVAL)
        while self.poll() is None:
            now = self.cpu_seconds()
            if seen != (seen := self.commits()):
                saved_at = now
            # One interval, the step that overran it, the commit itself and the ticks of the CPU clock.
            assert now - saved_at < 3 * INTERVAL
            if time.monotonic() > deadline:
                return True
            time.sleep(0.005)
        return False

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
    undisturbed = labs.solve(**asked, max_energy=bound, results=tmp_path / "undisturbed").sequences
    assert len(undisturbed) > 20
    moments = [Victim.inside_a_commit, Victim.between_commits, Victim.while_starting, Victim.between_commits]

    kills = 0
    # Each round takes a new folder to the end: one with the loose bound, the next with an incumbent.
    for number, max_energy in enumerate([bound, None] * KILLS_PER_SEARCH):
        results, settings = tmp_path / str(number), asked | {"max_energy": max_energy}
        saved = 0
        while kills < KILLS_PER_SEARCH and saved < space.size:
            with Victim(results, settings) as victim:
                if moments[kills % len(moments)](victim, chance):
                    kills += 1
                else:
                    victim.finish()
            before, saved = saved, searched(results, problem)
            assert saved >= before
        run(*Victim.command(results, settings))

        assert_searched_once(results, space)
        result = labs.solve(**settings, results=results)
        wanted = [s for s in undisturbed if sequences.energy(s) <= (max_energy or result.energy)]
        assert (result.status, sorted(result.sequences)) == ("proved", sorted(wanted))
        if kills == KILLS_PER_SEARCH:
            return
    pytest.fail(f"the searches ended before the moment for kill {kills} came")
