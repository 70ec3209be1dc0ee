"""Each way of writing a sequence, with its right reading."""

import json
import random

import numpy as np
import pytest

from labs.errors import BadInput, placed
from labs.notations import MAX_LENGTH, Hints, choice, codes, read
from tests import naive

BARKER = "+++++--++-+-+"
NEGATED = "-----++--+-+-"
BITS = "1111100110101"
SPINS = [1, 1, 1, 1, 1, -1, -1, 1, 1, -1, 1, -1, 1]
FIVE = "+++-+"


def signs_in(text, form=None, length=None):
    """One line is read as an argument is."""
    with placed("file"):
        return read(text, Hints(form, length), is_argument=True).signs


def mip(values):
    return "".join(f"x#{index} {value}\n" for index, value in enumerate(values, 1))


@pytest.mark.parametrize(
    "text",
    [
        BARKER,
        " ".join(BARKER),
        "+++++ -- ++ - + - +",
        BARKER.replace("-", "−"),
        BITS,
        ",".join(BITS),
        "\n".join(BITS),
        "1111 1001 1010 1",
        f"0b{BITS}",
        f"|{BITS}⟩",
        str(SPINS),
        " ".join(f"{spin:+}" for spin in SPINS),
        ";".join(map(str, SPINS)),
        str([spin > 0 for spin in SPINS]),
        str(list(np.array(SPINS))),
        repr(np.array(SPINS, np.int8)),
        str(np.array(SPINS, float)),
        np.array_repr(np.array(SPINS), max_line_width=30),
        "\n".join(f"{spin:.18e}" for spin in SPINS),
        "5221111",
        "5 2 2 1 1 1 1",
        "0x1F35",
        "0X1f35",
        "# Energy: 6\n# Consecutive entries: 5221111\n" + "\n".join(BITS),
        mip(BITS),
        "Sequence: 5221111",
        "N=13, E=6: 5221111",
        "Barker codes, 1953\n==================\n\n5221111\n\n",
        "```text\n5221111\n```",
        f"\x1b[1m{BARKER}\x1b[0m",
        json.dumps({"n": 13, "sequences": [BARKER]}),
        json.dumps({"results": [{"name": "Barker", "spins": SPINS}]}, indent=1),
    ],
)
def test_one_sequence(text):
    assert signs_in(text) == [BARKER]


@pytest.mark.parametrize(
    "text",
    [
        f"{BARKER}\n{FIVE}",
        f"name,sequence\nthirteen,{BARKER}\nfive,{FIVE}",
        "Optima\n\nN\tE\tRun lengths\n13\t6\t5221111\n\n5\t2\t311\n",
        "n,energy,optimum\n13,6,5221111\n5,2,311",
        "n,sequence\n1.3E+01,5221111\n5.000000000000000000e+00,311",
        f"BITSTRING;COUNT\n{BITS};12\n11101;3",
        "| N | sequence |\n|---|---|\n| 13 | `5221111` |\n| 5 | `311` |",
        "n  energy  code\n13      6  5221111\n 5      2  311",
        f'n,sequence\n13,"{SPINS}"\n5,"1,1,1,-1,1"',
        str([SPINS, [1, 1, 1, -1, 1]]),
        str([BARKER, FIVE]),
        json.dumps([BARKER, FIVE]),
        str({BITS: 12, "11101": 3}),
        '{"sequence": 5221111}\n{"sequence": "311"}\n',
        "# Energy: 6\n" + "\n".join(BITS) + "\n# Energy: 2\n" + "\n".join("11101"),
    ],
)
def test_several_sequences(text):
    assert signs_in(text) == [BARKER, FIVE]


def test_hex_drops_leading_zeros():
    assert signs_in("0xCA", length=13) == [NEGATED]


def test_skew_half():
    assert signs_in("1111100", "skew-half") == [BARKER]


def test_mip_variables_come_in_any_order_among_others():
    lines = [*mip(BITS).splitlines(), "c#1 0", "c#2 1", "max#3 7", "objective value: 6"]
    random.Random(1).shuffle(lines)
    assert signs_in("\n".join(lines)) == [BARKER]


def test_mip_values_are_rounded():
    assert signs_in(mip(["0.9999999", "-0", "1e-09", "1.0000001"])) == ["+--+"]


def test_mip_without_its_zeros_needs_a_length():
    assert signs_in("x#1 1\nx#3 1\n", length=4) == ["+-+-"]


@pytest.mark.parametrize(
    "text",
    [
        "22b442222112112111111111221",
        "22B442222112112111111111221",
        "2 2 11 4 4 2 2 2 2 1 1 2 1 1 2 1 1 1 1 1 1 1 1 1 2 2 1,",
    ],
)
def test_a_run_of_eleven(text):
    (signs,) = signs_in(text)
    assert (len(signs), naive.energy(signs)) == (53, 170)


@pytest.mark.parametrize("text", ["7F9 2D8F1AB", "7f92d8f1ab"])
def test_hex_that_only_a_length_vouches_for(text):
    assert signs_in(text, length=39) == signs_in("0x7F92D8F1AB")


def test_digits_that_miss_the_length_are_not_taken_for_hex():
    assert signs_in("5221111", length=27) == [BARKER]
    assert len(signs_in("5221111", "hex", 27)[0]) == 27


def test_the_half_of_a_long_sequence_in_hex_needs_its_energy():
    assert naive.energy(signs_in("N,E,code\n75,341,0x3189C78040")[0]) == 341
    with pytest.raises(BadInput, match="could be hex or skew-half"):
        signs_in("N,code\n75,0x3189C78040")


def test_a_format_settles_all_ones():
    assert signs_in("1111111", "bits") == ["+++++++"]
    assert signs_in("1111111", "runs") == ["+-+-+-+"]


def test_a_stated_length_separates_codes():
    found = signs_in("n,sequences\n15,52221111 33131211")
    assert [(len(signs), naive.energy(signs)) for signs in found] == [(15, 15), (15, 15)]


def test_a_stated_length_joins_groups():
    assert signs_in("Barker\n+++++ --++- +-+", length=13) == [BARKER]
    assert signs_in("Barker\n1111 1001 1010 1", length=13) == [BARKER]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "file: found no sequence"),
        ("n,energy,sequence\n", "file: found no sequence"),
        ("1111111", "could be bits or runs: give --format bits or --format runs"),
        ("5221111\n311", "line 1: '5221111' could be numbers or run lengths: .* --format runs"),
        ("52221111 33131211", "one sequence or several"),
        ("+++-+, ++-+", "one sequence or several"),
        ("+++ -+\n++ -+", "line 1: .* one sequence or several"),
        ("70EEED2", "--format runs or hex"),
        ("0x00CA", "give --length"),
        ("+++-+\n+++-+oops++", "line 2: .* is no title, and no record like line 1"),
        ("1 -1 0 1", "is not a sequence"),
        ("[1, 1, -1, ..., 1]", "ellipsis"),
        ("1", "from 2 to"),
        (f"1,{MAX_LENGTH}", "give --length or --format"),
        (mip([1, 0.5, 0]), "line 2: x#2 is '0.5'"),
        (mip([1, "nan", 0]), "line 2: x#2 is 'nan'"),
        (mip([1, 0, -1]), "neither all bits nor all spins"),
        (mip([1, 0]) + mip([0, 0]), "line 3: x#1 is '0': .* one solution to a file"),
        ("{'0001': 1, '0001': 2}", "has a key twice"),
        ('{"a": {"code": "311"}, "b": {"code": "21"}}', "both 'a' and 'b' hold sequences"),
        ("x#1 1\nx#3 0", "x#2 is missing"),
        ("n,sequence\n40,1.11110E+39", "line 2: a spreadsheet has turned"),
        ("sequence,n\n#NAME?,13\n++-,3", "line 2: a spreadsheet has turned"),
        ("n,energy\n13,6\n5,2", "found no column that surely holds sequences"),
        ("n,sequence\n13.5,5221111", "line 2: '13.5' is not a whole number"),
        ("sequence,n\n1,1,0,3", "line 2: .* does not have the 2 cells of line 1"),
        ("+++-+  # format: skew-half\n++-", "unclear which sequence this format belongs to"),
        ("sequence,format\n111,skew-half\n110,bits", "only some of the sequences state their format"),
        ('[\n{"sequence": "311"]', "line 2: this is neither JSON nor a Python value"),
        pytest.param("[" * 100_000 + '"311"]', "recursion", id="deep JSON"),
    ],
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(BadInput, match=message):
        signs_in(text)


@pytest.mark.parametrize(
    ("text", "form", "length"),
    [(f"2,{MAX_LENGTH - 1}", "runs", None), ("z" * 300_000, "runs", None), ("0x1", None, MAX_LENGTH + 1)],
    ids=["numbers", "letters", "hex"],
)
def test_lengths_past_the_limit_are_refused(text, form, length):
    with pytest.raises(BadInput, match="10,000,000 spins"):
        signs_in(text, form, length)


def test_the_short_cut_for_lists_equals_reading_word_by_word(monkeypatch):
    chance = random.Random(2)
    cases = [
        (start + gap.join(chance.choices(words, k=chance.randint(1, 6))) + end, form, vouched)
        for words in (["0", "1"], ["1", "-1"], ["0", "1", "-1"])
        for gap in (",", ", ", " ")
        for start, end in (("", ""), ("[", "]"), ("[", "\v\v]"))
        for form in ("bits", "spins")
        for vouched in (True, False) * 3
    ]
    quick = [codes.read_code(text, form, None, vouched) for text, form, vouched in cases]
    assert sum(bool(codes._LISTS[form].fullmatch(text)) for text, form, _ in cases) > 50
    monkeypatch.setattr(codes, "_LISTS", {})
    assert quick == [codes.read_code(text, form, None, vouched) for text, form, vouched in cases]


def test_too_many_spins_in_all_are_refused(monkeypatch):
    monkeypatch.setattr(choice, "MAX_SPINS", 25)
    assert signs_in(f"{BARKER}\n{FIVE}") == [BARKER, FIVE]
    with pytest.raises(BadInput, match="limit of 25 spins in all"):
        signs_in(f"{BARKER}\n{BARKER}")


@pytest.mark.slow
def test_noise_is_read_or_refused_in_one_line():
    chance = random.Random(6)
    pieces = [*"+-0112 \n\n,;\t[]{}\"'#:=|.b²٣\0", "0x", "x#1 ", "x#2 ", "n", "sequence", "E=", "-1", "hex"]
    read, refusals = [], []
    for _ in range(4000):
        text = "".join(chance.choices(pieces, k=chance.randint(1, 14)))
        form, length = chance.choice([None, None, "runs", "hex", "skew-half"]), chance.choice([None, 4])
        try:
            read += signs_in(text, form, length)
        except BadInput as error:
            refusals.append(str(error))
    assert len(read) > 50 and all(len(signs) > 1 and set(signs) <= {"+", "-"} for signs in read)
    assert len(refusals) > 100 and not any("\n" in refusal for refusal in refusals)
