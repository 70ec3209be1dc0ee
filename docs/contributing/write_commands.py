"""Rewrites the marked part of docs/commands.md from the commands' own help.

Run it as: python docs/contributing/write_commands.py
"""

from collections import Counter
from pathlib import Path
from typing import Any

from typer.main import get_command

from labs.cli import load_commands

PAGE = Path(__file__).parents[1] / "commands.md"
COMMAND = "python docs/contributing/write_commands.py"
BEGIN, END = f"<!-- Written by: {COMMAND} -->\n", "<!-- End of the written part. -->\n"


def option_item(option: Any) -> str:
    usage = ", ".join(option.opts)
    text = " ".join(option.help.split())
    if not option.is_flag:
        usage += " " + (option.metavar or option.opts[0].lstrip("-").upper())
        if option.show_default and option.default is not None:
            text += f" Default: {option.default}."
    return f"- `{usage}`: {text}\n"


def option_items(command: Any) -> dict[str, str]:
    options = [p for p in command.params if p.param_type_name == "option" and not p.hidden]
    return {option.opts[0]: option_item(option) for option in options}


def section(name: str, command: Any, common: list[str]) -> str:
    arguments = [parameter for parameter in command.params if parameter.param_type_name == "argument"]
    items = option_items(command)
    usage = " ".join(["labs", name, *(argument.metavar or argument.name.upper() for argument in arguments)])
    summary = " ".join(command.help.split("\n\n")[0].split())
    for argument in arguments:
        if argument.default is not None:
            summary += f" The default {argument.metavar.strip('[]')} is `{argument.default}`."
    if shared := [f"`{flag}`" for flag, item in items.items() if item in common]:
        summary += f" Takes {', '.join(shared)}."
    own = "".join(item for item in items.values() if item not in common)
    paragraphs = [f"### `{usage}`\n", summary + "\n", own]
    return "\n".join(filter(None, paragraphs))


def rewritten(page: str) -> str:
    """The page, with today's commands between its marks."""
    before, _, rest = page.partition(BEGIN)
    _, end, after = rest.partition(END)
    if not end:
        raise ValueError(f"{PAGE.name} needs the line {BEGIN.strip()} and then {END.strip()}")
    group: Any = get_command(load_commands())
    shown = [name for name in group.list_commands(None) if not group.commands[name].hidden]
    uses = Counter(item for name in shown for item in option_items(group.commands[name]).values())
    common = [item for item, count in uses.items() if count > 2]
    sections = [section(name, group.commands[name], common) for name in shown]
    return (
        before + "\n".join([BEGIN, "Several commands take these:\n", "".join(common), *sections, END]) + after
    )


if __name__ == "__main__":
    PAGE.write_text(rewritten(PAGE.read_text("utf-8")), "utf-8")
