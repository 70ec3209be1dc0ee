"""The exact engines, behind one interface. Importing this package imports no numba."""

from labs.engines.interface import Searcher, Space, Step
from labs.engines.split_ordinary.space import OrdinarySplitSpace
from labs.engines.split_skew.space import SkewSplitSpace
from labs.engines.tree.space import TreeSpace
from labs.errors import BadInput
from labs.problem import Problem

__all__ = ["ENGINES", "LONGEST", "Searcher", "Space", "Step", "space_for", "space_named", "spaces_for"]

ENGINES = ("tree", "split", "auto", "both")
LONGEST = {("tree", "ordinary"): 72, ("tree", "skew"): 129, ("split", "ordinary"): 80, ("split", "skew"): 141}
_SPACES: dict[tuple[str, str], type[Space]] = {
    ("tree", "ordinary"): TreeSpace,
    ("tree", "skew"): TreeSpace,
    ("split", "ordinary"): OrdinarySplitSpace,
    ("split", "skew"): SkewSplitSpace,
}


def space_for(problem: Problem, engine: str) -> Space:
    """The current numbering of `tree`, `split`, or `auto`: whichever the cost model finds faster."""
    if engine == "auto":
        able = [name for name in ("tree", "split") if problem.n <= LONGEST[name, problem.kind]]
        spaces = [space_for(problem, name) for name in able or ["split"]]
        return min(spaces, key=lambda space: space.model_seconds)
    if (engine, problem.kind) not in _SPACES:
        raise BadInput(f"the engine must be one of {', '.join(ENGINES)}, not {engine!r}")
    longest = LONGEST[engine, problem.kind]
    if problem.n > longest:
        raise BadInput(f"{problem} is too long: the {engine} engine reaches {problem.kind} {longest}")
    return _SPACES[engine, problem.kind](problem)


def spaces_for(problem: Problem, engine: str) -> list[Space]:
    """The spaces that a setting of `engine` must cover: two for `both`, else one."""
    return [space_for(problem, name) for name in (("tree", "split") if engine == "both" else (engine,))]


def space_named(problem: Problem, numbering: str) -> Space:
    """The space that a checkpoint or certificate refers to."""
    for (engine, kind), space in _SPACES.items():
        if kind == problem.kind and space.numbering == numbering:
            return space_for(problem, engine)
    raise BadInput(f"this version of labs has no numbering {numbering!r} for {problem}")
