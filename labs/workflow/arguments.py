"""The settings on Snakemake's command line, as the user typed them.

Snakemake keeps only the last `--config`, and parses each value: it reads the name 2026_12_24 as a number.
"""

import argparse
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from labs.config.file import plain_key
from labs.config.settings import PATH_KEYS
from labs.errors import BadInput


def config_as_typed(workflow: Any) -> dict[str, Any]:
    from snakemake.cli import parse_config
    from snakemake.utils import update_config

    given, config = workflow.config_settings, dict(workflow.config)
    # An amendment: under another executor than ours, jobs get their settings from `config_args`.
    entries = given.config_args = _of_every_flag(sys.argv[1:], list(given.config_args or ()))
    try:
        update_config(config, parse_config(entries))
    except ValueError as error:
        raise BadInput(f"--config: {error}") from None
    typed: dict[str, Any] = {}
    for file in given.configfiles:
        with suppress(yaml.YAMLError):  # JSON, whose numbers read as they are written
            texts = yaml.load(Path(file).read_bytes(), yaml.BaseLoader) or {}
            typed |= {key: text for key, text in texts.items() if not isinstance(config.get(key, ""), str)}
    typed |= {key: _unquoted(value) for key, _, value in (entry.partition("=") for entry in entries)}
    for key, text in typed.items():
        if plain_key(key) in PATH_KEYS and config[key] is not None:
            config[key] = text
    return config


def _of_every_flag(arguments: list[str], last: list[str]) -> list[str]:
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--config", "-C", nargs="*", action="append", default=[])
    groups = parser.parse_known_args(arguments)[0].config
    # They differ if a profile gave the settings, or if another program calls Snakemake.
    return [entry for group in groups for entry in group] if groups[-1:] == [last] else last


def _unquoted(text: str) -> str:
    return text[1:-1] if text[:1] == text[-1:] and text[:1] in "'\"" else text
