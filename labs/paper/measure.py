"""Run one job of the experiments."""

from pathlib import Path

from labs.engines.scalar_tree.solve import solve as solve_with_switches
from labs.paper import methods
from labs.paper.measurements import Measurement, write_measurements
from labs.paper.plan import Job
from labs.problem import Problem
from labs.vector import target


def measure(job: Job, folder: Path) -> None:
    if job.method in methods.ENGINES:
        # Not the workflow's checkpoints: work that was found there would not be this experiment's.
        measured = [_by_engine(job.method, problem, folder / "proofs") for problem in job.problems]
    else:
        measured = [_by_switches(job.method, problem) for problem in job.problems]
    write_measurements(job.path(folder), measured)


def _by_switches(method: str, problem: Problem) -> Measurement:
    found = solve_with_switches(problem, methods.ABLATION[method])
    costs = (found.calls, found.cpu_seconds, target.describe())
    return Measurement(method, problem.kind, problem.n, found.sequences[0], *costs, found.improvements)


def _by_engine(engine: str, problem: Problem, proofs: Path) -> Measurement:
    from labs.solving import solve

    results = proofs / f"{engine}_{problem.kind}_{problem.n}"
    found = solve(problem.n, skew=problem.skew, engine=engine, results=results)
    costs = (found.nodes, found.cpu_seconds, "; ".join(found.hardware))
    return Measurement(engine, problem.kind, problem.n, found.sequences[0], *costs)
