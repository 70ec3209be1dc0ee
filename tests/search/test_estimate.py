import pytest

from labs.engines import Step, space_for
from labs.problem import Problem
from labs.search.estimate import estimate


class Pretend:
    """A searcher with its own clock: each stage takes 7 s to set up, and stage 1 costs thrice stage 0."""

    def __init__(self, space):
        self.space, self.now, self.stage = space, 0.0, None

    def advance(self, start, stop, bound):
        if self.space.stage(start) != self.stage:
            self.stage, self.now = self.space.stage(start), self.now + 7
            return Step(start)
        stop = min(stop, start + 1000)
        self.now += (stop - start) * (3e-5 if self.stage else 1e-5)
        return Step(stop)


@pytest.mark.parametrize("n", [11, 101, 103])
def test_the_sample_scales_to_the_whole_and_leaves_out_the_set_up(n):
    space = space_for(Problem("skew", n), "split")
    searcher = Pretend(space)
    found = estimate(space, searcher, 0, seconds=2, clock=lambda: searcher.now)
    assert found.cpu_seconds == pytest.approx(len(space.positions(0)) * 1e-5 + len(space.positions(1)) * 3e-5)
    assert found.setup_seconds == pytest.approx(14)
    assert searcher.now < 14 + 3 * 2
