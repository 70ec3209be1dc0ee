"""`labs run` and `labs init`: the packaged workflow, in the user's own folder."""

import contextlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from labs.cli.app import app
from labs.cli.job import where_tables_are
from labs.cli.watching import Watch
from labs.files import write_atomically
from labs.resources import ROOT

if TYPE_CHECKING:
    from labs.workflow.run import Run


@app.command(
    context_settings={"allow_extra_args": True, "ignore_unknown_options": True},
    options_metavar="[SNAKEMAKE ARGUMENTS]",
)
def run(
    context: typer.Context,
    verbose: Annotated[bool, typer.Option("--verbose", help="Show Snakemake's log.")] = False,
) -> None:
    """Prove a table of lengths with Snakemake, in this folder.

    Reads ./config.yaml if there is one, and passes every other argument on to Snakemake. Without --cores or a
    profile it uses every core. After an interruption, the same command goes on from the checkpoints.

    \b
    Examples:
      labs run
      labs run --cores 2 --config ordinary=3-30 skew=none
      labs run --profile profiles/slurm
      labs run paper --cores 8
    """
    from labs.workflow import controller

    # The Snakefile reads the settings there, as they were typed.
    sys.argv[1:] = [*_default_flags(), "--snakefile", str(ROOT / "Snakefile"), *context.args]
    if verbose or {"paper", "--printshellcmds", "-p"} & set(context.args):
        raise typer.Exit(_snakemake())
    with Watch() as watch:
        controller.watchers.append(watch.follow)
        status = _snakemake()
    held, planned = "".join(watch.held), watch.run
    if planned and (planned.started.is_set() or "Nothing to be done" in held):
        shown = Path(os.path.relpath(planned.working_folder))  # it differs under --directory
        with contextlib.chdir(planned.working_folder):
            _show_end(planned, status, shown, was_killed="died with <Signals.SIGKILL" in held)
    elif not (status and watch.has_spoken):  # Snakemake has refused, or was asked for something else
        print(held, end="", file=sys.stderr)
    raise typer.Exit(status)


def _snakemake() -> int:
    """In this process, so that signals reach it. Returns its exit status."""
    from snakemake.cli import args_to_api, parse_args
    from snakemake.exceptions import print_exception

    try:
        parser, arguments = parse_args(sys.argv[1:])
        if arguments.cores is None and arguments.jobs is None:
            arguments.cores = len(os.sched_getaffinity(0))
        return 0 if args_to_api(arguments, parser) else 1
    except SystemExit as ended:
        return int(ended.code or 0)
    except Exception as error:
        print_exception(error)
        return 1


def _show_end(run: "Run", status: int, working_folder: Path, was_killed: bool) -> None:
    from labs.ledger import layout
    from labs.ledger.folder import load_proofs
    from labs.ledger.merge import results_of
    from labs.report import rows_of, tables

    results = working_folder / run.results
    if status or not run.is_merged:
        cause = "a job was killed, perhaps for lack of memory" if was_killed else "the run has stopped"
        logs = f"{results / layout.LOGS / str(run.number)} and {working_folder / '.snakemake/log'}"
        print(f"labs: {cause}; the same command goes on. The logs are in {logs}", file=sys.stderr)
        return
    print(tables.as_text(rows_of(results_of(load_proofs(run.results)))), end="", flush=True)
    print(f"labs: {where_tables_are(results)}", file=sys.stderr)


def _default_flags() -> Iterator[str]:
    """Our default profile as flags, since Snakemake passes it over for a profiles/default in this folder."""
    import yaml

    for key, value in yaml.safe_load((ROOT / "profiles/default/config.yaml").read_bytes()).items():
        yield f"--{key}"
        if value is not True:
            yield from value if isinstance(value, list) else [value]


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to write them.")] = Path(),
) -> None:
    """Write a config.yaml and cluster profiles to edit.

    A file that is already there is kept.

    \b
    Examples:
      labs init
      labs init my-run && cd my-run && labs run --cores 8
    """
    # The default profile stays beside the Snakefile, where Snakemake finds it.
    profiles = [
        path for path in (ROOT / "profiles").glob("*/*") if path.parent.name != "default" and path.is_file()
    ]
    for source in [ROOT / "config.yaml", *sorted(profiles)]:
        target = folder / source.relative_to(ROOT)
        if os.path.lexists(target):
            print(f"kept  {target}")
        else:
            write_atomically(target, source.read_bytes())
            if source.suffix == ".sh":
                # Executable for whoever may read it. An installer may have dropped the source's mode.
                mode = target.stat().st_mode
                target.chmod(mode | ((mode & 0o444) >> 2))
            print(f"wrote {target}")
