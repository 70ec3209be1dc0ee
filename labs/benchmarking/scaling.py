"""How does an optimiser's cost grow with the length? See docs/benchmarking.md, "Scaling"."""

from collections.abc import Iterable
from dataclasses import dataclass

from labs.benchmarking.scores import Score
from labs.config.lengths import format_lengths
from labs.errors import BadInput
from labs.growth import bootstrapped_growth


@dataclass(frozen=True)
class Fit:
    """cost = factor · b^N, for one group. With hits at fewer than three lengths, those figures are None."""

    group: str | None
    cost: str
    b: float | None
    interval: tuple[float, float] | None
    factor: float | None
    lengths: list[int]
    costs: dict[int, float]
    bounds: dict[int, float]
    """For each length with no hit, what its cost exceeds with 95% confidence."""

    def __str__(self) -> str:
        text = f"{self.group}: " * (self.group is not None) + f"{self.cost} to solution "
        if self.interval:
            low, high = self.interval
            text += f"≈ {self.factor:.3g} · b^N, with b = {self.b:.3f} (95%: {low:.3f} to {high:.3f})"
        else:
            text += "cannot be fitted with hits at fewer than 3 lengths"
        text += f"; lengths used: {format_lengths(self.lengths, 'ordinary')}"
        missed = format_lengths([*self.bounds], "ordinary")
        return text + f". No hit at {missed}, so the true b may be higher" * bool(self.bounds)


def fit(scores: Iterable[Score]) -> list[Fit]:
    """One for each group: of the time to solution if the scores have times, and else of the shots."""
    groups: dict[str | None, dict[int, Score]] = {}
    for score in scores:
        if score.hits is None or score.time_to_solution == 0:
            lack = "no known optimum" if score.hits is None else "times that are all 0"
            raise BadInput(f"length {score.n} has {lack}, so it cannot be fitted")
        if groups.setdefault(score.group, {}).setdefault(score.n, score) is not score:
            raise BadInput(f"length {score.n} is scored twice: score all the samples together")
    return [_fit(group, [scored[n] for n in sorted(scored)]) for group, scored in groups.items()]


def _fit(group: str | None, scores: list[Score]) -> Fit:
    is_timed = all(score.seconds is not None for score in scores)
    costs = {s.n: cost for s in scores if (cost := s.time_to_solution if is_timed else s.shots_to_solution)}
    if not is_timed and all(score.shots_to_solution == 1 for score in scores) and scores[1:]:
        raise BadInput("one shot is enough at every length, so only times can grow: give --seconds")
    bounds = {s.n: s.least_cost(is_timed) for s in scores if not s.hits}
    line = bootstrapped_growth(costs)
    b, interval, factor = (line.base, (line.base_low, line.base_high), line.factor) if line else (None,) * 3
    return Fit(group, "time" if is_timed else "shots", b, interval, factor, [*costs], costs, bounds)
