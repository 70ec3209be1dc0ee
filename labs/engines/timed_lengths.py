"""The lengths at which `make paper` and `make bench` time each engine. A new engine may be left out."""

from labs.problem import Kind, Problem

SCALING = {"tree": "15-44", "split": "15-48"}
"""The default ordinary lengths of the paper's scaling experiment."""
INSTANT_SPINS = {"tree": 36, "split": 40}
"""With no more free spins than this, a search costs less than the start of a job."""
SKEW_TABLE_ENGINE = "split"
"""The engine that repeats the paper's table of skew-symmetric optima."""
GROWTH: dict[tuple[str, Kind], list[int]] = {
    ("tree", "ordinary"): [36, 40, 44, 48],
    ("tree", "skew"): [69, 79, 89, 99],
    ("split", "ordinary"): [44, 50, 55, 56, 60, 61, 66],
    ("fold", "ordinary"): [50, 56, 62, 64, 66, 78, 80],
    ("split", "skew"): [89, 101, 107, 113, 119],
    ("fold", "skew"): [89, 101, 107, 113, 119, 127, 133, 141],
}
"""The lengths to which `make bench` fits the growth of the cost."""
LONG_PROOFS = [
    *(Problem("ordinary", n) for n in (60, 68, 70, 72, 74, 76)),
    *(Problem("skew", n) for n in (119, 127, 133, 141)),
]
"""Those on which `make bench` times the two quickest engines side by side."""
