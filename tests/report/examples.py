"""Results to report, made from the published table."""

from dataclasses import replace

from labs import published
from labs.problem import Problem
from labs.proof import Cost, Result
from tests import naive

AWKWARD = '=HYPERLINK("x") <script>window.ran = 1</script> & Ann\'s |é|\n50%'


def result_with(kind, sequences, **changes):
    n, energy = len(sequences[0]), naive.energy(sequences[0])
    result = Result(kind, n, energy, n * n / (2 * energy), "proved", "split", 1234, 1.5, tuple(sequences))
    if changes.get("engine") == "both":
        result = replace(result, costs=(Cost("fold", 234, 0.25), Cost("split", 1000, 1.25)))
    return replace(result, **changes)


def published_result(kind, n, **changes):
    return result_with(kind, published.known(Problem(kind, n)).sequences, **changes)


def mixed_results():
    """One row of every sort, out of order."""
    return [
        published_result("skew", 121, cpu_seconds=9000.0, hardware=("Some CPU",), software=("numba 0.68",)),
        published_result("ordinary", 14, engine="both", hardware=("Some CPU", AWKWARD)),
        published_result("ordinary", 9, engine="tree", cpu_seconds=0.0, incumbent_source=AWKWARD),
        result_with("ordinary", ["+" * 12]),
        published_result("skew", 75, status="partial", share=0.99999),
        Result("skew", 101, None, None, "partial", "split", 0, 0.0, (), share=0.0),
    ]
