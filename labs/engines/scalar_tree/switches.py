"""The ideas that the scalar tree can use. Every combination is sound. Importing this imports no numba."""

from dataclasses import dataclass, fields, replace

from labs.errors import BadInput


@dataclass(frozen=True)
class Switches:
    tight_bound: bool = False
    """Bound |C_k| by |t_k| − f_k. When off, by Mertens' |C_k| − 2f_k, with C_k from one completion."""
    cancellations: bool = False
    reinforcements: bool = False
    template: bool = False
    """Try the template's value first. When off, try `+` first."""
    lex_leaders: bool = False
    residues: bool = False
    quartic: bool = False
    """Also bound the energy as a polynomial in the free spins, whose terms can cancel across lags."""
    find_one: bool = False
    """After a find, look only for lower energies. When off, list every class."""

    @property
    def names(self) -> tuple[str, ...]:
        """The switches that are on, as `parse_switches` reads them."""
        return tuple(name for name, field in _FIELDS.items() if getattr(self, field))


MERTENS = Switches(lex_leaders=True)
PRESTWICH = replace(MERTENS, tight_bound=True, cancellations=True, reinforcements=True, template=True)
TREE_ENGINE = replace(PRESTWICH, residues=True)

_FIELDS = {field.name.replace("_", "-"): field.name for field in fields(Switches)}
_GROUPS = {
    "none": Switches(),
    "mertens": MERTENS,
    "prestwich": PRESTWICH,
    "all": replace(TREE_ENGINE, quartic=True),
}


def parse_switches(text: str) -> Switches:
    """Read a list such as `prestwich,no-template,find-one`, from left to right."""
    on: dict[str, bool] = {}
    for word in text.lower().replace("_", "-").replace(",", " ").split() or [""]:
        name = word.removeprefix("no-")
        if word in _GROUPS:
            on |= {_FIELDS[member]: True for member in _GROUPS[word].names}
        elif name in _FIELDS:
            on[_FIELDS[name]] = name == word
        else:
            raise BadInput(f"there is no switch {word!r}: choose from {', '.join([*_FIELDS, *_GROUPS])}")
    return Switches(**on)
