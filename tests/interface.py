"""What programs can rely on, as lists of facts. A later release may add facts, and must keep the others.

To record a release: python tests/interface.py > tests/fixtures/interface-VERSION.json
"""

import ast
import contextlib
import inspect
import io
import json
import pkgutil
import tempfile
from dataclasses import is_dataclass
from pathlib import Path

from typer.main import get_command

import labs
from labs.cli import load_commands, main
from labs.config.settings import Settings
from labs.paper.outputs import write_outputs
from labs.paper.plan import Plan

PRIVATE_PACKAGES = ("labs.engines.", "labs.cli.", "labs.__main__")
JSON_COMMANDS = [
    "solve 14 --json",
    "solve 14 --switches prestwich --json",
    "status --json",
    "table --json",
    "audit results --json",
    "check 5221111 --json",
    "search 20 --steps 100 --json",
    "estimate 20 --seconds 0.01 --json",
]


def public_names():
    """Each name that a module defines or exports, as `module:name`, and the methods of the classes."""
    modules = [found.name for found in pkgutil.walk_packages(labs.__path__, "labs.")]
    for module_name in ["labs", *(name for name in modules if not name.startswith(PRIVATE_PACKAGES))]:
        module = pkgutil.resolve_name(module_name)
        for name in sorted({*_defined_in(module), *getattr(module, "__all__", ())}):
            if not name.startswith("_") and hasattr(module, name):
                yield f"{module_name}:{name}"
                yield from (f"{module_name}:{name}.{member}" for member in _members(getattr(module, name)))


def _defined_in(module):
    for node in ast.parse(inspect.getsource(module)).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            for target in getattr(node, "targets", None) or [node.target]:
                yield from (part.id for part in ast.walk(target) if isinstance(part, ast.Name))


def _members(value):
    ours = inspect.isclass(value) and value.__module__.startswith("labs")
    return [name for name in vars(value) if not name.startswith("_")] if ours else []


def arguments(name):
    """`0 n` is the first argument, and `* skew=False` one that only goes by its name."""
    value = pkgutil.resolve_name(name)
    value = getattr(value, "py_func", value)
    has_constructor = inspect.isclass(value) and (
        is_dataclass(value) or {"__init__", "_fields"} & {*vars(value)}
    )
    if not (inspect.isfunction(value) or inspect.ismethod(value) or has_constructor):
        return []
    facts = []
    for place, parameter in enumerate(inspect.signature(value).parameters.values()):
        default = parameter.default
        fact = f"{'*' if parameter.kind == parameter.KEYWORD_ONLY else place} {parameter.name}"
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            fact += "=many"
        elif default is not parameter.empty:
            fact += f"={default!r}" if isinstance(default, int | float | str | None) else "=..."
        facts.append(fact)
    return facts


def flags(command=None, name="labs"):
    command = command or get_command(load_commands())
    positional = [each for each in command.params if each.param_type_name == "argument"]
    found = {
        name: [
            fact + ("" if each.required else "=...")
            for each in command.params
            for fact in ([f"argument {positional.index(each)}"] if each in positional else each.opts)
        ]
    }
    for word, subcommand in getattr(command, "commands", {}).items():
        found |= flags(subcommand, f"{name} {word}")
    return found


def keys_in(value, path=""):
    if isinstance(value, list):
        return sorted({key for item in value for key in keys_in(item, f"{path}[]")})
    if isinstance(value, dict):
        return sorted(key for name, item in value.items() for key in keys_in(item, f"{path}.{name}"))
    return [path]


def _printed(command):
    printed = io.TextIOWrapper(io.BytesIO(), write_through=True)
    with contextlib.redirect_stdout(printed), contextlib.suppress(SystemExit):
        main(command.split())
    return printed.buffer.getvalue()


def keys_and_columns():
    """Of the settings, and of all JSON and CSV that real runs write in the working folder."""
    found = {"config.yaml": keys_in(Settings().model_dump())}
    found |= {f"labs {command}": keys_in(json.loads(_printed(command))) for command in JSON_COMMANDS}
    _printed("export results certificates")
    found["certificate"] = keys_in(json.loads(next(Path("certificates").iterdir()).read_text()))
    _printed("table --output optimality.csv")
    write_outputs(Plan({}), Path("paper"))
    for path in sorted(Path().rglob("*.csv")):
        header = path.read_text().splitlines()[0].split(",")
        found[path.as_posix()] = [f"{place} {column}" for place, column in enumerate(header)]
    return found


def _as_json(sections):
    """One line for each name, so that a diff can be read."""
    blocks = [
        f'"{title}": {{\n' + ",\n".join(json.dumps({name: facts})[1:-1] for name, facts in section.items())
        for title, section in sections.items()
    ]
    return "{\n" + "\n},\n".join(blocks) + "\n}\n}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        python = {name: arguments(name) for name in public_names()}
        print(_as_json({"python": python, "flags": flags(), "keys and columns": keys_and_columns()}))
