"""The jobs that do more than hand one task to a worker."""

from collections.abc import Sequence
from pathlib import Path

from labs import report, sequences, store
from labs.errors import CheckFailed
from labs.problem import Problem
from labs.proof import Result
from labs.run import folder, layout
from labs.run.merge import merged, result_of
from labs.run.remaining import remaining
from labs.run.shards import Shard
from labs.run.worker import Terms, Worker
from labs.store import Record


def prove_short(problems: Sequence[Problem], engine: str, terms: Terms) -> None:
    worker = Worker(terms)
    for problem in problems:
        proofs = merged(folder.pieces_of(terms.results, problem, folder.repair)).get(problem, [])
        left = remaining(terms.results, problem, engine, proofs)
        worker.work(left.parts, [Shard(search.space, 0, search.space.size) for search in left.searches])


def merge(problems: Sequence[Problem], engine: str, results: Path) -> list[Result]:
    """Write the outputs. The tables list `problems`, and labs.sqlite keeps every proof of the folder."""
    proofs = merged(folder.load_proofs(results, folder.repair))
    rows = [result_of(proofs[problem], engine) for problem in problems if problem in proofs]
    proved = {Problem(row.kind, row.n) for row in rows if row.status == "proved"}
    if unfinished := [str(problem) for problem in problems if problem not in proved]:
        raise CheckFailed(
            f"the checkpoints in {results} do not cover {', '.join(unfinished)}: "
            "run the same command again, and it searches what is missing"
        )
    records = [
        Record(proof, min(proof.sequences, key=sequences.energy, default=None))
        for group in proofs.values()
        for proof in group
    ]
    store.remove_drafts(results / layout.DATABASE)
    store.write(results / layout.DATABASE, records, rows)
    report.write_outputs(rows, results)
    return rows
