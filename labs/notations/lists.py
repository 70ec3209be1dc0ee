"""Step 1 for text with no columns: a list, a log, a program, or a spin on each line as in a `.sol` file."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby, pairwise

from labs.errors import BadInput
from labs.notations.choice import read_record
from labs.notations.codes import fits, words_of
from labs.notations.fields import (
    STATEMENTS,
    energy_of,
    is_unmistakable,
    mark_sequences,
    stated_length,
)
from labs.notations.labels import fields_of
from labs.notations.lines import SPIN_WORDS, is_one_value, unwrapped, without_comment
from labs.notations.names import energy_rank, hints_at_energy, is_earlier, role_of
from labs.notations.reading import BadLine, Field, Hints, Line, Record, excerpt, on_line

_ONE_WORD = re.compile(r"[0-9]{2,}|[+-]*\+[+-]*")
_RULE = re.compile(r"(?:[=_*~─━]{3}|[-|: ]{3})[-=_*~─━|: ]*")
_DICT_ENTRY = re.compile(r"""(?<=[{,]) ?(?=\d+: ?["'\[(a-z])""")
_TRIAL_RECORDS = 50


def records_of(lines: list[Line], hints: Hints, is_whole_input: bool = True) -> list[Record]:
    """A record for each sequence, with the statements that go with it, and one for each line left over."""
    is_all_signs = is_whole_input and not any(text.strip("+- ") for _, text in lines)
    records = list(
        _with_lengths(_line_records(lines if is_all_signs else _without_rules(lines, hints), hints), hints)
    )
    if is_whole_input and len(lines) == 1 and (data := without_comment(lines[0][1])[0]):
        # A line by itself is meant as a sequence, so it is read or refused.
        fields = [field for record in records for field in record.fields] or [Field("", data)]
        if (
            len(fields) == 1
            and not role_of(fields[0].name)
            and not (fields[0].name and re.fullmatch("[1-9]+", fields[0].text))
        ):
            return [Record(lines[0][0], [fields[0]._replace(is_sequence=True)])]
    mark_sequences(records, hints)
    records = [record for record, after in pairwise([*records, Record(0, [])]) if not _is_half(record, after)]
    has_sequence = [any(field.is_sequence for field in record.fields) for record in records]
    if not all(has_sequence):
        for role in (*STATEMENTS, "maybe energy"):
            _hand_over(role, records, has_sequence, hints)
    return records


def _is_half(record: Record, after: Record) -> bool:
    """As lssOrel prints `coordBest`, the half of a skew-symmetric sequence, and then `coordBestFull`."""
    if len(record.fields) != 1 or len(after.fields) != 1:
        return False
    half, whole = record.fields[0], after.fields[0]
    is_named_so = whole.is_sequence and half.name != whole.name and whole.name.startswith(half.name or "?")
    return is_named_so and len(whole.text) == 2 * len(half.text) - 1 and whole.text.startswith(half.text)


def _without_rules(lines: list[Line], hints: Hints) -> list[Line]:
    """Dashes alone are a sequence only where that length is asked for, or other signs have it."""
    lengths = {len(text) for _, text in lines if "+" in text and not text.strip("+-")}
    rules = {
        line
        for line, text in lines
        if _RULE.fullmatch(text) and (text.strip("- ") or text.count("-") not in (*lengths, hints.length))
    }
    return [line for line in lines if line[0] not in rules]


def _line_records(lines: list[Line], hints: Hints) -> Iterator[Record]:
    label, follows_column = "", False
    prose: Line | None = None
    for is_column, group in groupby(unwrapped(lines), lambda line: is_one_value(line[1])):
        entries = list(group)
        if is_column and len(entries) > 1:
            if follows_column and prose:
                raise BadLine(prose[0], f"{excerpt(prose[1])} stands among single spins, but is not one")
            yield _column(entries, hints)
            follows_column = True
            continue
        prose = entries[0]
        follows_column &= not any(re.search(r"^[#%/]|[:=]|\s\d+$", text) for _, text in entries)
        for line, text in entries:
            if _ONE_WORD.fullmatch(text) and not label:
                yield Record(line, [Field("", text, True)])
                continue
            data, comment = without_comment(text)
            *entries_before, data = _DICT_ENTRY.split(data)
            for entry in entries_before:
                yield from _split(line, fields_of(entry, hints), "", hints)
            fields = fields_of(label + data, hints) if data else []
            # MATLAB prints a value below its name.
            label = data if data.endswith((":", "=")) and not fields and role_of(data) in STATEMENTS else ""
            yield from _split(line, fields, comment, hints)


def _split(line: int, fields: list[Field], comment: str, hints: Hints) -> Iterator[Record]:
    """A line holds another record wherever a name comes again. Of a comment, only statements count."""
    record, names, sequence_name = Record(line, []), set[str](), None
    for field in fields:
        is_sequence = field.is_sequence or is_unmistakable(field.text)
        is_next = is_sequence and field.name == sequence_name and not is_unmistakable(record.fields[-1].text)
        if is_next or (field.name in names and role_of(field.name) in STATEMENTS):
            yield record
            record, names, sequence_name = Record(line, []), set(), None
        record.fields.append(field)
        names.add(field.name)
        sequence_name = field.name if is_sequence else sequence_name
    remarks = fields_of(comment, hints) if comment else []
    is_binding = bool(remarks) and role_of(remarks[0].name) in STATEMENTS
    for field in remarks:
        if role_of(field.name) in STATEMENTS and (is_binding or role_of(field.name) == "energy"):
            record.fields.append(field if is_binding else field._replace(name=f"noted {field.name}"))
        elif is_unmistakable(field.text):
            record.note = f"{excerpt(field.text)} is in a comment, and was passed over"
    if record.fields or record.note:
        yield record


def _column(entries: list[Line], hints: Hints) -> Record:
    words = {text: " ".join(words_of(text)) for text in {text for _, text in entries}}
    # Without a format, a stray 2 among ones must not turn bits into run lengths.
    for line, text in entries if hints.form != "runs" and not set(words.values()) <= SPIN_WORDS else ():
        if words[text] not in SPIN_WORDS:
            advice = ": for run lengths, give --format runs" if text.isdigit() else ""
            raise BadLine(line, f"{excerpt(text)} stands among single spins, but is not one{advice}")
    spins = " ".join(words[text] for _, text in entries)
    is_all_ones = hints.form is None and set(words.values()) == {"1"}
    return Record(entries[0][0], [Field("", spins.replace("1", "+1") if is_all_ones else spins, True)])


def _with_lengths(records: Iterator[Record], hints: Hints) -> Iterator[Record]:
    """A length holds until the next. Only a length joins a sequence that is wrapped over bare lines."""
    length = hints.length
    for is_bare, group in groupby(records, lambda r: [field[::2] for field in r.fields] == [("", True)]):
        run = list(group)
        if is_bare and length and len(run) > 1 and not fits(run[0].fields[0].text, hints.form, length):
            joined = " ".join(record.fields[0].text for record in run)
            if fits(joined, hints.form, length):
                run = [Record(run[0].line, [Field("", joined, True)])]
        for record in run:
            if not is_bare:
                with on_line(record.line):
                    length = stated_length(record) or length
            record.likely_length = length
            yield record


def _hand_over(role: str, records: list[Record], has_sequence: list[bool], hints: Hints) -> None:
    """Statements on lines of their own all go to the next sequence, or all to the one before.

    The way that leaves fewer of them over wins, and after that the one under which more of them are right.
    """

    def stated(record: Record) -> list[Field]:
        if role.endswith("energy"):
            ranked = (
                (field, hints_at_energy(field.name) and energy_rank(field.name, ""))
                for field in record.fields
            )
            return [field for field, rank in ranked if rank and rank[0] == (role == "energy")]
        return [field for field in record.fields if role_of(field.name) == role]

    def pairs(order: range) -> list[tuple[Record, list[Record]]]:
        found, nearest = [], dict[str, Record]()
        for index in order:
            record = records[index]
            if not has_sequence[index]:
                nearest |= {field.name: record for field in stated(record)}
                continue
            if role != "length" and is_earlier(record.fields[0].name) and not any(map(is_earlier, nearest)):
                continue
            if nearest and not stated(record):
                givers = list({id(giver): giver for giver in nearest.values()}.values())
                found.append((record, sorted(givers, key=lambda giver: abs(giver.line - record.line))))
            nearest = {}
        return found

    def merit(way: list[tuple[Record, list[Record]]]) -> tuple[int, int]:
        right = 0
        for record, givers in sorted(way, key=lambda pair: pair[0].line)[:_TRIAL_RECORDS]:
            trial = Record(record.line, record.fields + stated(givers[0]), record.likely_length)
            with suppress(BadInput):
                readings = [choices[0] for choices, _ in read_record(trial, hints, {})]
                right += not any("merit" in r.warning or r.mismatches(energy_of(r.signs)) for r in readings)
        return len(way), right

    ways = pairs(range(len(records))), pairs(range(len(records))[::-1])
    for record, givers in max(ways, key=merit) if all(ways) else ways[0] or ways[1]:
        for giver in givers:
            given = stated(giver)
            record.fields += given
            giver.fields = [field for field in giver.fields if field not in given]
