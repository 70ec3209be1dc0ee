"""`labs table`: results in the reader's own format."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from labs.cli.app import app
from labs.errors import BadInput, CheckFailed
from labs.files import write_atomically
from labs.proof import Proof
from labs.report import SUFFIXES, Format, rendered, write_solutions
from labs.report.rows import rows_of, warning

_DEFAULT_FOLDER = Path("results")
_DEFAULT_SOLUTIONS = Path("solutions")


@app.command()
def table(
    folder: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="A results folder.", show_default=False)
    ] = None,
    form: Annotated[
        Format | None,
        typer.Option("--format", case_sensitive=False, help="Default: the suffix of --output, or text."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="The file to write. For sol, a folder (default: solutions)."),
    ] = None,
    shipped: Annotated[bool, typer.Option("--shipped", help="Show the proofs that come with labs.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Short for --format json.")] = False,
) -> None:
    """Show the results so far, or the shipped proofs.

    Without DIR it reads ./results, or the shipped proofs if that holds nothing. The html format is the
    whole report, and sol one QOBLIB file for each length. svg, png and pdf give the merit-factor figure.

    \b
    Examples:
      labs table
      labs table results --format latex > optimality.tex
      labs table results --output report.html
      labs table --shipped --format sol --output solutions
    """
    from labs.ledger.merge import results_of

    if as_json and form not in (None, "json"):
        raise BadInput(f"--json and --format {form} ask for different things: give one")
    form = "json" if as_json else form or SUFFIXES.get(output.suffix.lower() if output else "", "text")
    rows = rows_of(results_of(_proofs(folder, shipped)))
    if form == "sol":
        output = output or _DEFAULT_SOLUTIONS
        _note(f"wrote {write_solutions(rows, output)} .sol files to {output}")
    elif output:
        write_atomically(output, rendered(rows, form))
        _note(f"wrote {output}")
    else:
        typer.echo(rendered(rows, form), nl=False)
    if contradiction := warning(rows):
        raise CheckFailed(contradiction)


def _proofs(folder: Path | None, shipped: bool) -> list[Proof]:
    """A folder that the user names never falls back: a script would take our proofs for its own."""
    from labs.certificates.certificate import shipped_proofs
    from labs.ledger.folder import load_proofs

    if shipped:
        if folder:
            raise BadInput("give a results folder or --shipped, not both")
        _note("showing the proofs that come with labs")
        return shipped_proofs()
    source = folder or _DEFAULT_FOLDER
    if source.is_dir() and (proofs := load_proofs(source)):
        _note(f"showing the results in {source}")
        return proofs
    if folder:
        cause = "holds no results" if folder.is_dir() else "is not a folder"
        raise BadInput(f"{folder} {cause}; `labs table --shipped` shows the proofs that come with labs")
    _note(f"no results in ./{source}, so showing the proofs that come with labs")
    return shipped_proofs()


def _note(text: str) -> None:
    print(f"labs: {text}", file=sys.stderr)
