"""The ground states of a proved length. Nothing here searches."""

from pathlib import Path

from labs import sequences, standing
from labs.errors import BadInput
from labs.problem import Problem
from labs.proof import AUTO


def optimal_classes(problem: Problem, results: Path | None = None) -> tuple[str, ...]:
    """The canonical signs of each: from the proof in `results`, or else a published or a shipped one."""
    record = standing.best_known(problem) if results is None else standing.in_folder(results, problem)
    if record and record.proved:
        return record.sequences
    raise BadInput(_how_to_get_a_proof(problem, results))


def members(classes: tuple[str, ...]) -> list[str]:
    """Every sequence of these classes, once, in alphabetical order."""
    return sorted({image for signs in classes for image in sequences.images(signs)})


def _how_to_get_a_proof(problem: Problem, results: Path | None) -> str:
    from labs.engines import spaces_for

    lack = f"{results} holds no finished proof of {problem}" if results else f"we know no proof of {problem}"
    flags = f"{problem.n}{' --skew' * problem.skew}"
    try:
        spaces_for(problem, AUTO)
        advice = (
            f"`labs estimate {flags}` shows what one costs, `labs solve {flags} --results DIR` makes it, "
            "and --results DIR (in Python, results=DIR) reads it"
        )
    except BadInput:
        advice = "it is too long for our exact searches"
    return f"{lack}: {advice}. `labs best {flags}` gives the best sequence that we have"
