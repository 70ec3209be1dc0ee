"""The exact engines, behind one interface, and the choice among them. Importing this imports no numba."""

from labs.engines.interface import Searcher, Space, Step
from labs.engines.registry import current_numberings, engine_names, numbering_named
from labs.errors import BadInput
from labs.problem import Problem
from labs.proof import AUTO, BOTH, engines_needed

__all__ = ["ENGINES", "Searcher", "Space", "Step", "space_for", "space_named", "spaces_for"]

ENGINES = (*engine_names(), AUTO, BOTH)
"""The values of the setting `engine`."""


def space_for(problem: Problem, engine: str) -> Space:
    """The current numbering of an engine, or for `auto` of the one that the cost model finds fastest."""
    if engine == AUTO:
        return _fastest(problem, 1)[0]
    if entry := current_numberings(problem.kind).get(engine):
        return entry.space_of(problem)
    if engine in engine_names():
        raise BadInput(f"the {engine} engine does not search {problem.kind} sequences")
    raise BadInput(f"the engine must be one of {', '.join(ENGINES)}, not {engine!r}")


def spaces_for(problem: Problem, engine: str) -> list[Space]:
    """The spaces that a new search covers under a setting of `engine`."""
    return _fastest(problem, engines_needed(BOTH)) if engine == BOTH else [space_for(problem, engine)]


def space_named(problem: Problem, numbering: str) -> Space:
    """The space that a checkpoint or certificate refers to."""
    return numbering_named(problem.kind, numbering).space_of(problem)


def _fastest(problem: Problem, count: int) -> list[Space]:
    """The spaces of the `count` fastest engines that reach the problem, in the order of the registry."""
    entries = current_numberings(problem.kind).values()
    # If too few reach it, the one that comes nearest says so.
    sorted(entries, key=lambda entry: -entry.longest)[count - 1].space_of(problem)
    spaces = [entry.space_of(problem) for entry in entries if problem.n <= entry.longest]
    fastest = sorted(spaces, key=lambda space: space.model_seconds)[:count]
    return [space for space in spaces if space in fastest]
