import pytest

from labs.engines import Step, space_for
from labs.problem import Problem
from labs.work.estimate import estimate


class Pretend:
    """A searcher with its own clock: each stage takes 7 s to set up, and side 1 costs thrice side 0."""

    def __init__(self, space):
        self.space, self.now, self.stage, self.has_begun = space, 0.0, None, False

    def advance(self, start, stop, bound):
        if self.space.stage(start) != self.stage:
            self.stage, self.now = self.space.stage(start), self.now + 7
            return Step(start)
        stop, self.has_begun = min(stop, start + self.space.size // 500 + 1), not self.has_begun
        self.now += (stop - start) * (1.5 if start in self.space.positions(1) else 0.5) * self.cost
        return Step(start, is_partial=True) if self.has_begun else Step(stop)

    @property
    def cost(self):
        return self.space.model_seconds / self.space.size


@pytest.mark.parametrize("n", [11, 101, 103, 119, 161])
def test_the_sample_scales_to_the_whole_and_leaves_out_the_set_up(n):
    space = space_for(Problem("skew", n), "split")
    searcher = Pretend(space)
    found = estimate(space, searcher, 0, seconds=2, clock=lambda: searcher.now)
    whole = (len(space.positions(0)) + 3 * len(space.positions(1))) * searcher.cost
    assert found.cpu_seconds == pytest.approx(whole, rel=0.07)
    assert found.setup_seconds == pytest.approx(14)
    assert searcher.now < 14 + 3 * max(2, 10 * space.grain * searcher.cost)
