"""`labs score`: how good are an optimiser's samples, and how does its cost grow?"""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from labs.cli.app import app
from labs.cli.inputs import Column, InputForm, Inputs, Length, SequenceCommand, texts_of
from labs.cli.messages import aligned
from labs.cli.outputs import AsJson, Plot, deliver, file_option
from labs.notations import Hints
from labs.report.tables import csv_text

if TYPE_CHECKING:
    from labs.benchmarking.scores import Score

_HEADINGS = ("group", "n", "shots", "hits", "best energy", "optimum", "shots for 99%", "time for 99%")


@app.command(cls=SequenceCommand)
def score(
    inputs: Inputs = None,
    skew: Annotated[bool, typer.Option("--skew", help="Compare with the skew-symmetric optimum.")] = False,
    length: Length = None,
    form: InputForm = None,
    column: Column = None,
    counts: Annotated[str | None, typer.Option(metavar="NAME", help="The counts' column, or none.")] = None,
    by: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Group by this column, or by file.")
    ] = None,
    seconds: Annotated[str | None, typer.Option(metavar="NAME", help="The times' column, or none.")] = None,
    to_fit: Annotated[bool, typer.Option("--fit", help="Fit b^N to the cost of a solution.")] = False,
    plot: Plot = None,
    output: Annotated[Path | None, file_option("--output", "Write", ".csv")] = None,
    as_json: AsJson = False,
) -> None:
    """Score an optimiser's samples against the optimum, for each length.

    Takes sequences, or counts of bit strings, in any file that `labs check` reads.

    \b
    Examples:
      labs score counts.json
      labs score runs.csv --by solver --seconds time --fit --plot growth.svg
      labs score shots.npy more-shots.txt --json
    """
    from labs.benchmarking.samples import IF_NAMED, batches_in_file
    from labs.benchmarking.scaling import fit
    from labs.benchmarking.scores import scores

    to_fit |= bool(plot)
    hints = Hints(form, length, column, counts, by or (), seconds or (IF_NAMED if to_fit else None))
    samples = [batch for name, text in texts_of(inputs) for batch in batches_in_file(text, name, hints)]
    found = scores(samples, "skew" if skew else "ordinary")
    is_timed = any(each.seconds is not None for each in found)
    unasked = ["kind", *["group"] * (not by), *["seconds", "time_to_solution"] * (not is_timed)]
    records = [{key: value for key, value in vars(each).items() if key not in unasked} for each in found]
    fits = fit(found) if to_fit else []
    if as_json:
        print(json.dumps({"scores": records, "fits": fits} if fits else records, indent=2, default=vars))
    elif by or seconds or fits:
        table = [row[not by : 7 + is_timed] for row in (_HEADINGS, *map(_cells, found))]
        print(aligned(table), *fits, sep="\n")
    else:
        print(*found, sep="\n\n")
    if output:
        for line, record in ((f, r) for f in fits for r in records if r.get("group") == f.group):
            low, high = line.interval or (None, None)
            record |= {"at_least": line.bounds.get(record["n"]), "b": line.b, "b_low": low, "b_high": high}
        deliver(lambda: [csv_text([*records[0]], records).encode()], output)
    if plot:
        from labs.report.plots import save_fits

        save_fits(fits, plot)


def _cells(score: "Score") -> list[str]:
    costs = [score.shots_to_solution, score.time_to_solution]
    if score.hits == 0:
        costs = [score.least_cost(False), score.seconds and score.least_cost(True)]
    cells = ["-" if value is None else f"{value:.10g}" for value in (score.n, score.shots, score.hits)]
    optimum = f"({score.optimum})" if score.optimum and not score.proved else str(score.optimum or "-")
    shown = ["-" if cost is None else "> " * (score.hits == 0) + f"{cost:.4g}" for cost in costs]
    return [score.group or "-", *cells, str(score.best_energy), optimum, *shown]
