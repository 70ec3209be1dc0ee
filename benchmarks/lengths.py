"""The lengths at which `make bench` times each engine. A new engine may be left out."""

from labs.engines.fold_skew.space import SkewFoldSpace
from labs.engines.split_skew.space import SkewSplitSpace
from labs.engines.tree.space import TreeSpace
from labs.problem import Kind, Problem

_TREE, _SPLIT, _FOLD = TreeSpace.engine, SkewSplitSpace.engine, SkewFoldSpace.engine

GROWTH: dict[tuple[str, Kind], list[int]] = {
    (_TREE, "ordinary"): [36, 40, 44, 48],
    (_TREE, "skew"): [69, 79, 89, 99],
    (_SPLIT, "ordinary"): [44, 50, 55, 56, 60, 61, 66],
    (_FOLD, "ordinary"): [50, 56, 62, 64, 66, 78, 80],
    (_SPLIT, "skew"): [89, 101, 107, 113, 119],
    (_FOLD, "skew"): [89, 101, 107, 113, 119, 127, 133, 141],
}
"""The lengths to which `make bench` fits the growth of the cost."""
LONG_PROOFS = [
    *(Problem("ordinary", n) for n in (60, 68, 70, 72, 74, 76)),
    *(Problem("skew", n) for n in (119, 127, 133, 141)),
]
"""Those on which `make bench` times the two quickest engines side by side."""
