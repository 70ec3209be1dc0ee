"""What a column, key or label holds, as far as its name tells."""

import functools
import re

# Such a name settles which field is read, whatever the others hold.
_PLAIN_SEQUENCE_NAME = re.compile(
    r"(?:optimal|best|binary|canonical|sample)?"
    r"(?:seq|sequence|sign|spin|bit|bitstring|runlength|rle|hex|code|solution)s?(?:code|encoding|notation)?s?"
)
# Beside any of the others, `shots` is the total.
_COUNT_RANKS = {"count": 4, "occurrence": 4, "oc": 4, "frequency": 3, "freq": 3}
_COUNT_RANKS |= {"probability": 2, "probabilitie": 2, "prob": 2, "shot": 1}
_WORDS = {
    "sequence": "seq sequence sign spin bit bitstring rle hex code solution coord coordinate",
    "length": "n l length len",
    "energy": "e energy energie emin ebest eopt",
    "merit": "f mf merit",
    "count": " ".join(_COUNT_RANKS),
    "other": "time runtime second sec ms elapsed date seed id index idx run trial iter iteration step gen "
    "generation eval evaluation call probe cnt node restart hit gap ratio error diff delta pid job psl speed",
    "unrelated": "history trace curve hash at address version correlation autocorrelation autocorr acf corr "
    "sidelobe mask",
}
_ROLES = {word: role for role, words in _WORDS.items() for word in words.split()}
_COUNTING = {"n", "num", "number", "total", "cnt"}
_BEFORE_A_COUNT = {"n", "num", "number", "of", "shot", "sample", "measured", "measurement", "raw", "quasi"}
# They follow a noun without changing what it is.
_TRAILING = re.compile("best|found|full|final|min|opt|str|string|list|array|is|was|of|factor")
_MAY_BE_ENERGY = {"value", "cost", "objective", "obj", "fitness", "score"}
_EARLIER = "initial|init|start|seed|before|previous"
# An energy with such a word may be that of another sequence, or of none.
_OF_ANOTHER = re.compile(
    "known|optimal|optimum|opt|target|published|reference|ref|expected|exact|true|ground|record|baseline|"
    f"max|worst|noted|normali[sz]ed|{_EARLIER}"
)


@functools.lru_cache(maxsize=1024)
def words_in(name: str) -> list[str]:
    """`bestEnergies` and `best_energy` alike, in the singular."""
    words = re.findall(r"[A-Z]+(?![a-z])|[A-Za-z][a-z]*", name[-200:].replace("e.g.", "").replace("i.e.", ""))
    return [word.lower().removesuffix("s") if len(word) > 3 else word.lower() for word in words]


def is_plain_sequence_name(name: str) -> bool:
    return bool(_PLAIN_SEQUENCE_NAME.fullmatch(re.sub(r"\(.*|[\W_]", "", name.lower())))


@functools.lru_cache(maxsize=1024)
def role_of(name: str) -> str | None:
    """`sequence`, `length`, `energy`, `merit`, `count`, `runs` (a .sol header), or None if unknown.

    `other` is some other number. `unrelated` is no sequence, even if it looks like one.
    """
    if (bare := re.sub(r"\$[^$]*\$|\[\w\]", "", name).strip()) != name and (role := role_of(bare)):
        return role
    words = words_in(name)
    if words == ["consecutive", "entrie"]:
        return "runs"
    if is_plain_sequence_name(name) or words[-2:] == ["run", "length"]:
        return "sequence"
    if words and words[-1] in ("n", "l", "e", "f"):
        return _ROLES[words[-1]]
    if len(parts := re.split(r"\s*\(| of | for | per ", name, maxsplit=1)) > 1 and (
        role := role_of(parts[0])
    ):
        return role
    nouns = [word for word in words if not _TRAILING.fullmatch(word)]
    if nouns in (["s"], ["x"]):
        return "sequence"
    role = _ROLES.get(nouns[-1]) if nouns else None
    if len(nouns) > 1 and nouns[0] in _COUNTING and role in ("sequence", None):
        return "other"
    if role == "length" and not set(nouns[-2:-1]) <= {"sequence", "seq", "code", "bit", "with"}:
        return "other"  # as of a walk or a tabu list
    known = [_ROLES[word] for word in nouns if _ROLES.get(word) in ("energy", "merit", "other", "unrelated")]
    return role or (known[-1] if known else None)


def energy_rank(name: str, sequence_name: str) -> tuple[bool, int, int] | None:
    """How surely a field states the energy of a sequence: first, whether it must. None if it cannot."""
    words, its_words = set(words_in(name)), set(words_in(sequence_name))
    if words & {"mean", "avg", "average", "median", "std"}:
        return None
    if role_of(name) == "energy":
        return not any(map(_OF_ANOTHER.fullmatch, words - its_words)), len(words & its_words), -len(words)
    return None if role_of(name) else (False, 0, 0)


@functools.lru_cache(maxsize=1024)
def count_rank(name: str) -> int:
    """How surely a field says how often its sequence came up. 0 for `shot`, or for `iteration_count`."""
    *before, last = words_in(name) or [""]
    if not set(before) <= _BEFORE_A_COUNT or name.strip().lower().endswith("shot"):
        return 0
    return _COUNT_RANKS.get(last, 0)


def is_remark(name: str) -> bool:
    """Whether a sequence under this name is singled out, and is not one of the samples."""
    words = words_in(name)
    return role_of(name) == "energy" or any(word == "best" or _OF_ANOTHER.fullmatch(word) for word in words)


def is_earlier(name: str) -> bool:
    """Whether it speaks of the start of a search, and not of its result."""
    return any(re.fullmatch(_EARLIER, word) for word in words_in(name))


def hints_at_energy(name: str) -> bool:
    return role_of(name) == "energy" or bool(_MAY_BE_ENERGY.intersection(words_in(name)))
