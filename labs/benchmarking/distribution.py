"""The cost of reaching a target, over many runs. See docs/local-search.md, "Time to a target"."""

import math
from collections.abc import Sequence

_QUANTILES = {"least": 0, "lower_quartile": 0.25, "median": 0.5, "upper_quartile": 0.75, "most": 1}


def distribution(costs: Sequence[float], reached: Sequence[bool]) -> dict[str, float | None]:
    """A figure is None where it rests on a run that stopped short, whose cost is only known to be higher."""
    ordered = sorted(cost if hit else math.inf for cost, hit in zip(costs, reached, strict=True))
    figures = {name: _quantile(ordered, share) for name, share in _QUANTILES.items()}
    # The rounds start afresh, so the cost is close to exponential. This is then the likeliest mean.
    figures["mean"] = sum(costs) / sum(reached) if any(reached) else math.inf
    figures["for_99_percent"] = figures["mean"] * math.log(100)
    return {name: value if math.isfinite(value) else None for name, value in figures.items()}


def _quantile(ordered: Sequence[float], share: float) -> float:
    index, part = divmod(share * (len(ordered) - 1), 1)
    below = ordered[int(index)]
    return below + part * (ordered[int(index) + 1] - below) if part else below
