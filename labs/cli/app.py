"""The Typer application that every command joins."""

from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from labs.resources import VERSION

_FIRST_IN_HELP = "best solve run status table estimate init check convert search optima model score"


class _Commands(TyperGroup):
    def list_commands(self, ctx: Any) -> list[str]:
        """In the order in which a newcomer needs them, and not that of their modules."""
        first = [name for name in _FIRST_IN_HELP.split() if name in self.commands]
        return list(dict.fromkeys([*first, *self.commands]))


app = typer.Typer(
    cls=_Commands,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


@app.callback(invoke_without_command=True)
def labs(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version and exit.")] = False,
) -> None:
    """Find and prove optimal Low Autocorrelation Binary Sequences.

    \b
    Examples:
      labs best 255               the best sequence that we have
      labs solve 40               prove one length
      labs solve 75 --skew        the same for skew-symmetric sequences
      labs check +++++--++-+-+    how good is this sequence?
      labs score counts.json      how good are an optimiser's samples?
      labs run --cores 8          prove a whole table; after an interruption, go on
      labs table --format csv     the results so far

    Exit status: 0 for success, 1 for a failed check, 2 for bad input.
    """
    if version:
        print(f"labs {VERSION}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        print(context.get_help())
