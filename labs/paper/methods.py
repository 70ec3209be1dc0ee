"""The searches that the experiments compare: the scalar tree under some switches, or an engine."""

from dataclasses import replace

from labs.engines import space_for, timed_lengths
from labs.engines.registry import engine_names
from labs.engines.scalar_tree.switches import MERTENS, PRESTWICH, TREE_ENGINE, Switches
from labs.problem import Problem

# The paper counts the calls to find one optimum and prove it, so all but the first use `find_one`.
ABLATION = {
    "plain": Switches(),
    "find-one": Switches(find_one=True),
    "mertens": replace(MERTENS, find_one=True),
    "tight-bound": replace(MERTENS, find_one=True, tight_bound=True),
    "cancellations": replace(MERTENS, find_one=True, tight_bound=True, cancellations=True),
    "reinforcements": replace(PRESTWICH, find_one=True, template=False),
    "prestwich": replace(PRESTWICH, find_one=True),
    "residues": replace(TREE_ENGINE, find_one=True),
    "quartic": replace(TREE_ENGINE, find_one=True, quartic=True),
}
"""Each step adds one switch to the step before it."""

ENGINES = engine_names()
SCALING = {
    "mertens": "Mertens' method",
    "prestwich": "Prestwich's method",
    **{name: f"{name} engine" for name in ENGINES},
}
CONVERGENCE = {"prestwich": "with the template", "reinforcements": "without the template"}
SKEW_TABLE = timed_lengths.SKEW_TABLE_ENGINE


def idea_added_by(step: str) -> str:
    """The switch that a step of the ablation turns on, or nothing for the first."""
    steps = list(ABLATION)
    before = ABLATION[steps[max(steps.index(step) - 1, 0)]]
    return "".join(set(ABLATION[step].names) - set(before.names))


def step_label(step: str) -> str:
    whole = f" = {SCALING[step]}" if step in SCALING else ""
    return f"+ {idea}{whole}" if (idea := idea_added_by(step)) else "Mertens' bound alone"


def model_seconds(method: str, problem: Problem) -> float:
    """A run's rough cost on the nominal core, for the order of the jobs and their time limits."""
    if method in ENGINES:
        space = space_for(problem, method)
        return space.model_setup_seconds + space.model_seconds
    switches = ABLATION[method]
    base = 1.75 if switches.cancellations else 1.87
    factor = (1 if switches.lex_leaders else 8) * (20 if switches.quartic else 1)
    return 0.06 * factor * base ** (problem.free_spins - 26)
