"""What is written is read back, whichever program has saved it since."""

import codecs
import itertools
import random

import pytest

from labs import sequences
from labs.errors import BadInput
from labs.notations import FORMS, Hints, read, write
from labs.text import MAX_BYTES, read_data


def samples(form):
    """Every short sequence, and seeded ones whose runs go from short to longer than one character holds."""
    chance = random.Random(form)
    found = ["".join(signs) for n in range(2, 7) for signs in itertools.product("+-", repeat=n)]
    found += [sequences.from_runs(runs) for runs in ([10], [35], [36], [101], [10, 10], [40, 11], [100, 1])]
    for longest in [2, 4, 12, 50] * 25:
        signs = sequences.from_runs(chance.randint(1, longest) for _ in range(chance.randint(2, 30)))
        found.append(chance.choice([signs, sequences.negated(signs)]))
    return [sequences.from_skew_half(signs) for signs in found] if form == "skew-half" else found


def as_kept(signs, form):
    """Run lengths do not say which sign comes first."""
    return sequences.negated(signs) if form == "runs" and signs[0] == "-" else signs


@pytest.mark.parametrize("form", FORMS)
def test_every_form_comes_back(form):
    for signs in samples(form):
        found = read(write(signs, form), Hints(form, len(signs)), is_argument=True)
        assert found.signs == [as_kept(signs, form)]
        assert found.values.energies == [sequences.energy(signs) if form == "sol" else None]


@pytest.mark.parametrize("form", [form for form in FORMS if form not in ("skew-half", "hex-padded-right")])
def test_without_hints_it_comes_back_or_the_reader_asks(form):
    read_back = 0
    for signs in samples(form):
        try:
            found = read(write(signs, form), Hints(), is_argument=True).signs
        except BadInput as error:
            assert "give --" in str(error)
        else:
            assert found == [as_kept(signs, form)]
            read_back += 1
    assert read_back > 100


def test_a_sol_header_is_in_lower_case():
    assert write("+" * 11 + "-", "sol").splitlines()[1] == "# Consecutive entries: b1"


SIGNS = "++--+++++++++++-+"
FILES = {
    "list": f"{SIGNS}\n",
    "spins": write(SIGNS, "spins") + "\n",
    "sol": write(SIGNS, "sol"),
    "mip": write(SIGNS, "mip"),
    "table": "kind,n,sequences,note\nordinary,17,22b11,café\n",
}
SAVERS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "code page": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "typographic minus": lambda text: text.replace("-", "−").encode(),
    "title": lambda text: f"My sequences, March 2026\n{text}".encode(),
    "blank rows": lambda text: text.replace("\n", "\n\n").encode(),
    "semicolons": lambda text: text.replace(",", ";").encode(),
    "upper case": lambda text: text.upper().encode(),
    "Markdown": lambda text: f"```\n{text}```\n".encode(),
}


@pytest.mark.parametrize("saver", SAVERS)
def test_a_resaved_file_reads_like_the_clean_one(saver, tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_bytes(SAVERS[saver](text))
        assert read(read_data(tmp_path / name), Hints()).signs == [SIGNS], name


@pytest.mark.parametrize(
    "data", [b"PK\x03\x04\x14\x00", "+++-+".encode("utf-16-le"), "+++-+".encode("utf-16")[:-1]]
)
def test_what_is_not_text_is_refused(data, tmp_path):
    (tmp_path / "file").write_bytes(data)
    with pytest.raises(BadInput, match="is not text"):
        read(read_data(tmp_path / "file"), Hints())


def test_a_file_past_the_limit_is_refused(tmp_path):
    with (tmp_path / "file").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(BadInput, match="limit of 100 MB"):
        read(read_data(tmp_path / "file"), Hints())


@pytest.mark.parametrize("text", ["[1, 1, 1, –1, 1]", "Année;sequence\n1953;“+++–+”", "1\xa01 1 –1 1"])
def test_a_typeset_dash_in_a_code_page_is_a_minus(text):
    assert read(text.encode("cp1252"), Hints()).signs == ["+++-+"]
