"""The searches that the experiments compare: the scalar tree under some switches, or an engine."""

from dataclasses import replace

from labs.engines.scalar_tree.switches import MERTENS, PRESTWICH, TREE_ENGINE, Switches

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

ENGINES = ("tree", "split")
SCALING = {
    "mertens": "Mertens' method",
    "prestwich": "Prestwich's method",
    "tree": "tree engine",
    "split": "split engine",
}
CONVERGENCE = {"prestwich": "with the template", "reinforcements": "without the template"}
SKEW_TABLE = "split"


def idea_added_by(step: str) -> str:
    """The switch that a step of the ablation turns on, or nothing for the first."""
    steps = list(ABLATION)
    before = ABLATION[steps[max(steps.index(step) - 1, 0)]]
    return "".join(set(ABLATION[step].names) - set(before.names))
