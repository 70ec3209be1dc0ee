"""What a column, key or label holds, by its name. docs/notations.md lists the names."""

import functools
import re

from labs.errors import BadInput

COUNTS = ("counts?|occurrences|oc", "freq|frequency|frequencies", "probs?|probabilit(y|ies)", "weights?")
_FILLER = re.compile("best|min|minimum|final|found|full|is|was|of|string|str|list|array|factors?|encoding")
# The first that fits the words of a name gives its role. A label numbers the records, as in `run_1`.
_ROLES = {
    "sequence": r"(?!.*\b(n|num|number|total|exit|error|status|return) )(.* )?"
    "(seqs?|sequences?|codes?|solutions?|signs|spins|bits|bitstrings?|hex|hexadecimal|rle|run ?lengths?)",
    "length": "((sequence|seq|code|problem|size|length) )*(n|l|len|lengths?)",
    "energy": "(.* )?(e|.?nerg(y|ies?|.as?)|emin|ebest)( n| s| value| labs)?",
    "merit": "(.* )?(f|mf|merit)",
    "count": f"((n|num|number|shot|sample|measured|measurement|relative|quasi) )*({'|'.join(COUNTS)})",
    "format": "format",
    "entries": "consecutive entries",
    "": r".*\b(counts?|freq\w*|probabilit.*|hits?|times)\b.*",
    "label": "(.* )?(run|trial|shot|rank|row|step|restart|iter|iteration|gen|generation)",
    "other": r".*\b(e|f|energy|merit|(run)?time|second|sec|ms|elapsed|duration|date|timestamp|seed|id|index|"
    "idx|unnamed|step|iter|iteration|generation|eval|evaluation|node|restart|layer|depth|gap|approx.*|status|"
    r"success|reached|job|psl|version|hash|history|(auto)?correlation|acf|sidelobe|mask|hamming)s?\b.*",
}
_WORD = re.compile(r"(?:[^\W\d_]|\ufffd)+")
_SPIN = re.compile(r"(?:[sxqzb]|spin|bit|sigma)?[ _#\[(]?(\d{1,9})[\])]?", re.IGNORECASE)


@functools.lru_cache(maxsize=4096)
def words_in(name: str) -> list[str]:
    """`bestEnergy` and `Best energy (E)` alike. What is in brackets counts only if there is nothing else."""
    name = re.sub(r"\\[a-z]+|(?<=[a-z])(?=[A-Z])|_", " ", name[-200:]).lower()
    name = re.sub(r"(?<=bit) (?=string)|(?<!number) (of|for) (?!len|n\b).*", "", name)
    texts = (re.sub(aside, " ", name) for aside in (r"[(\[$（](?!.? ?hz).*[)\]$）]", r"\(.*\)", "^"))
    return next(filter(None, map(_WORD.findall, texts)), [])


@functools.lru_cache(maxsize=4096)
def role_of(name: str) -> str:
    nouns = " ".join(word for word in words_in(name) if not _FILLER.fullmatch(word))
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, nouns)), "")


def spin_columns(names: list[str]) -> list[int]:
    """Where names such as s0, s1, s2 stand, in the order of their numbers."""
    found = sorted((int(match[1]), at) for at, name in enumerate(names) if (match := _SPIN.fullmatch(name)))
    if len(found) < 2 or found[0][0] > 1 or found[1][0] != found[0][0] + 1:
        return []
    if any(number != found[0][0] + step for step, (number, _) in enumerate(found)):
        raise BadInput("the numbered spins have a gap, or one comes twice: save every spin once, as CSV")
    return [at for _, at in found]
