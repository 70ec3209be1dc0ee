"""Every setting, with its default and its checks. config.yaml repeats the defaults, with comments."""

import difflib
import math
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, create_model

from labs.config.file import Places, plain_key, read_entries
from labs.config.lengths import NOTHING, parse_lengths
from labs.engines import ENGINES, spaces_for, timed_lengths
from labs.engines.registry import engine_names
from labs.errors import BadInput
from labs.problem import KINDS, Problem
from labs.proof import AUTO
from labs.text import plain

FILE = Path("config.yaml")
PATH_KEYS = ("results", "start_from")
# A job is told to stop up to 100 seconds before its limit.
_FEWEST_MINUTES = 2


def _engine(value: object) -> str:
    if str(value).lower() not in ENGINES:
        raise BadInput(f"it must be one of {', '.join(ENGINES)}, not {value!r:.40}")
    return str(value).lower()


def _seconds(value: object) -> float:
    # A decimal comma is taken, unless it could be a thousands mark.
    text = re.sub(r"^(\d+),(\d{1,2})$", r"\1.\2", str(value))
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise BadInput(f"it must be a number of seconds above 0, such as 30 or 0.5, not {value!r:.40}")


def _minutes(value: object) -> int:
    if not re.fullmatch(r"[0-9]{1,7}(\.0)?", str(value)) or float(str(value)) < _FEWEST_MINUTES:
        raise BadInput(f"it must be a whole number of minutes from {_FEWEST_MINUTES} up, not {value!r:.40}")
    return int(float(str(value)))


def _energy(value: object) -> int | None:
    if not (_is_unset(value) or re.fullmatch(r"[0-9]{1,9}(\.0)?", str(value))):
        raise BadInput(f"it must be a whole number, or none, not {value!r:.40}")
    return None if _is_unset(value) else int(float(str(value)))


def _path(value: object) -> Path:
    if type(value) not in (str, int) or not str(value) or "\n" in str(value):
        raise BadInput(f"it must be one path, not {value!r:.40}")
    try:
        os.fsencode(str(value))
    except UnicodeEncodeError:
        raise BadInput("this locale cannot spell that path: set LC_ALL=C.UTF-8") from None
    return Path(os.path.expanduser(str(value)))  # noqa: PTH111 (never raises)


def _results(value: object) -> Path:
    if re.search("[{}]", str(path := _path(value))):
        raise BadInput("Snakemake takes braces in a path for wildcards: choose a name without them")
    return path


def _is_unset(value: object) -> bool:
    return str(value).lower() in ("", *NOTHING)


def _shard_seconds(value: object) -> float | None:
    return None if _is_unset(value) or str(value).lower() == "auto" else _seconds(value)


Ordinary = Annotated[tuple[int, ...], BeforeValidator(lambda value: parse_lengths(value, "ordinary"))]
Skew = Annotated[tuple[int, ...], BeforeValidator(lambda value: parse_lengths(value, "skew"))]


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class _Experiments(_Section):
    ablation: Ordinary = parse_lengths("26-30", "ordinary")
    ablation_skew: Skew = parse_lengths("47-55", "skew")
    mertens: Ordinary = parse_lengths("15-36", "ordinary")
    prestwich: Ordinary = parse_lengths("15-40", "ordinary")
    convergence: Ordinary = parse_lengths("39", "ordinary")
    skew: Skew = parse_lengths("73-89", "skew")


if TYPE_CHECKING:
    PaperSettings = _Experiments
else:
    PaperSettings = create_model(
        "PaperSettings",
        __base__=_Experiments,
        __doc__="The lengths of each experiment of the `paper` target, with a key for each engine.",
        **{
            name: (Ordinary, parse_lengths(timed_lengths.SCALING.get(name, "none"), "ordinary"))
            for name in engine_names()
        },
    )


class Settings(_Section):
    skew: Skew = parse_lengths("75-89", "skew")
    ordinary: Ordinary = parse_lengths("3-44", "ordinary")
    engine: Annotated[str, BeforeValidator(_engine)] = AUTO
    max_energy: Annotated[int | None, BeforeValidator(_energy)] = None
    results: Annotated[Path, BeforeValidator(_results)] = Path("results")
    checkpoint_seconds: Annotated[float, BeforeValidator(_seconds)] = 30
    shard_seconds: Annotated[float | None, BeforeValidator(_shard_seconds)] = None
    max_minutes: Annotated[int, BeforeValidator(_minutes)] = 240
    start_from: Annotated[Path | None, BeforeValidator(lambda v: None if _is_unset(v) else _path(v))] = None
    paper: Annotated[PaperSettings, BeforeValidator(lambda value: value or {})] = PaperSettings()

    @property
    def bound_flags(self) -> list[str]:
        return [] if self.max_energy is None else [f"--max-energy={self.max_energy}"]

    @property
    def problems(self) -> list[Problem]:
        return [Problem(kind, n) for kind in KINDS for n in getattr(self, kind)]


def load_settings(overrides: Mapping[str, Any], file: Path = FILE) -> Settings:
    """The defaults, then the file if there is one, then `overrides`: Snakemake's `config`."""
    values, places = read_entries(file, Settings.model_fields) if os.path.lexists(file) else ({}, {})
    _override(values, overrides, (), places)
    try:
        settings = Settings.model_validate(values)
    except ValidationError as failure:
        error = failure.errors()[0]
        keys = tuple(map(str, error["loc"]))
        raise BadInput(f"{_where(keys, places)}: {_cause(keys, error)}") from None
    for problem in settings.problems:
        try:
            spaces_for(problem, settings.engine)
        except BadInput as cause:
            raise BadInput(f"{_where((problem.kind,), places)}: {cause}") from None
    return settings


def _override(
    values: dict[str, Any], overrides: Mapping[str, Any], keys: tuple[str, ...], places: Places
) -> None:
    for given, value in overrides.items():
        key = plain_key(given)
        places[*keys, key] = "the command line"
        if isinstance(value, Mapping):
            if not isinstance(values.get(key), dict):
                values[key] = {}
            _override(values[key], value, (*keys, key), places)
        else:
            is_text = isinstance(value, str) and key not in PATH_KEYS
            values[key] = plain(value).strip() if is_text else value


def _where(keys: tuple[str, ...], places: Places) -> str:
    return f"{places.get(keys, 'the default')}: {'.'.join(keys):.60}"


def _cause(keys: tuple[str, ...], error: Mapping[str, Any]) -> str:
    known = list((PaperSettings if len(keys) > 1 else Settings).model_fields)
    if error["type"] == "extra_forbidden":
        close = difflib.get_close_matches(keys[-1], known, n=1)
        return "there is no such setting; " + (
            f"did you mean {close[0]}?" if close else f"there are {', '.join(known)}"
        )
    if error["type"] == "model_type":
        return f"it must hold settings of its own: {', '.join(PaperSettings.model_fields)}"
    return str(error.get("ctx", {}).get("error", error["msg"]))
