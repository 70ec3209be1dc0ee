"""The mutants, as the TOML files beside this one give them."""

import tomllib
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Mutant:
    name: str
    file: str
    old: str
    new: str
    reason: str = ""
    """Why it changes no result, or why only the tests can show it."""

    def applied_to(self, source: str) -> str:
        if source.count(self.old) != 1:
            raise ValueError(f"{self.name}: {self.file} must hold {self.old!r} exactly once")
        return source.replace(self.old, self.new)


def all_mutants() -> list[Mutant]:
    files = sorted(Path(__file__).parent.glob("*.toml"))
    return [Mutant(**entry) for file in files for entry in tomllib.loads(file.read_text("utf-8"))["mutant"]]
