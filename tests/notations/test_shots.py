"""Samples with their counts, and the short cut through a long file against the whole reader."""

import json
import random

import pytest

from labs.errors import BadInput
from labs.notations import repeats, shots
from labs.notations.forms import from_bits
from labs.notations.shots import read_shots
from tests import naive

A, B = "1111100110101", "0000000000011"
E = naive.energy(from_bits(B))


def pairs(found):
    return sorted(zip(found.signs, found.counts, strict=True))


@pytest.mark.parametrize(
    ("text", "counts", "warning"),
    [
        (f"{A}\n{B}", (1, 1), ""),
        (f"{A}: 12\n{B}: 1", (12, 1), ""),
        (f"{A} 12\n{B} 1", (12, 1), "read as its count"),
        (f"{A} 1\n{B} 1\n", (1, 1), "read as its count"),
        (f"My counts\n\n{A};0.75\n{B};0.25\n", (0.75, 0.25), "read as its count"),
        (f"     12 {A}\n      1 {B}\n", (12, 1), "read as its count"),
        (f"{A} 6\n{B} {E}\n", (1, 1), ""),
        (f"13 {A}\n13 {B}\n", (1, 1), ""),
        (f"bitstring,count\n{A},12\n{B},1", (12, 1), ""),
        (f'bitstring,count\n{A},"1,024"\n{B},1', (1024, 1), ""),
        (f"bitstring;probability\n{A};0,75\n{B};25%", (0.75, 0.25), ""),
        (f"bitstring,shots,probability,count\n{A},4,0.75,3\n{B},4,0.25,1", (3, 1), ""),
        (f"state\tprobability\n{A}\t1.000\n{B}\t0.000", (1, 0), ""),
        (f"state,energy\n{A},7\n{B},9", (1, 1), "stated energy is 7"),
        (f"shot,bitstring\n7,{A}\n8,{B}", (1, 1), "each sequence is one shot"),
        (f"bitstring,energy\n{A},7\n{B},9", (1, 1), "stated energy is 7"),
        (json.dumps({"best": A, "shots": 13, "counts": {A: 12, B: 1}}), (12, 1), "'best' was passed over"),
        (json.dumps({"run1": {A: 12}, "run2": {B: 1}}), (12, 1), ""),
        (json.dumps({"counts": {A: 12, B: 1}, "energies": {A: 6}}), (12, 1), "'energies' was passed over"),
        (json.dumps({"samples": [A, B], "initial_state": A}), (1, 1), "'initial_state' was passed over"),
        ("\n".join(json.dumps({"shots": 1024, "best_bitstring": s}) for s in (A, B)), (1, 1), "one shot"),
        (f"bitstring,shots,probability\n{A},100,0.3\n{B},100,0.7", (0.3, 0.7), ""),
        (f"bitstring,iteration_count\n{A},100\n{B},700", (1, 1), "one shot"),
        (f"INFO shot 0: {A}\nINFO shot 1: {B}", (1, 1), "one shot"),
        (f"{A} 6\n{B} 94", (6, 94), "read as its count"),
        (f"{A},1,6\n{B},70,{E}", (1, 70), "read as its count"),
        (f"{A} 0.9\n{B} 0.8", (1, 1), ""),
        (json.dumps([[A, 30], [B, 70]]), (30, 70), "read as its count"),
        (repr([(A, 30), (B, 70)]), (30, 70), "read as its count"),
        (f"{A}: 1,000\n{B}: 24", (1000, 24), ""),
    ],
)
def test_counts(text, counts, warning):
    found = read_shots(text)
    assert list(zip(found.signs, found.counts, strict=True)) == list(
        zip(map(from_bits, (A, B)), counts, strict=True)
    )
    assert warning in " ".join(found.warnings) if warning else not found.warnings


def test_row_numbers_and_groups_of_bits_are_no_counts():
    assert read_shots("".join(f"{row} {A}\n" for row in range(2, 8))).counts == [2, 3, 4, 5, 6, 7]
    assert read_shots("".join(f"{row},{A}\n" for row in range(6))).counts == [1] * 6
    assert read_shots("".join(f"{A},{row}\n" for row in range(6))).counts == [1] * 6
    assert read_shots("".join(f"{A},{row}\n" for row in range(1, 5))).counts == [1, 2, 3, 4]
    assert read_shots("1111 1001\n1010 0011\n").signs == ["+++++--+", "+-+---++"]


def test_the_raw_counts_of_qiskit():
    assert pairs(read_shots('{"0x1f35": 12, "0x3": 1}', length=13)) == [(from_bits(A), 12), (from_bits(B), 1)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("000101 1\n111010 1", [("+++-+-", 1), ("---+-+", 1)]),
        ("     10 00010\n     11 11101", [("+++-+", 11), ("---+-", 10)]),
        ("shot 9: 00010\nshot 10: 11101", [("+++-+", 1), ("---+-", 1)]),
        ("0,1,2\nTrue,True,False", [("++-", 1)]),
        ("{001:2,010:3}", [("-+-", 3), ("--+", 2)]),
    ],
)
def test_short_samples(text, expected):
    assert pairs(read_shots(text)) == expected


def test_lost_leading_zeros_get_a_warning():
    assert "leading zeros" in read_shots("bitstring,count\n11101,30\n10,70").warnings[0]
    assert not read_shots("bitstring,count\n11101,30\n010,70").warnings


def test_the_table_of_dimod():
    text = "   0  1  2  3 energy num_oc.\n0  1  1  1  0    2.0       3\n1  1  1  1  1   14.0       2\n"
    assert pairs(read_shots(text)) == [("++++", 2), ("+++-", 3)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"bitstring,count\n{A},12\n{B},", "line 3: .* has no count"),
        (f"bitstring,count\n{A},12\n{B},many", "line 3: .* has no count"),
        (f"bitstring;count\n{A};1.200\n{B};3", "line 2: .* has no count"),
        (f"bitstring,count\n{A},-1\n{B},2", "line 2: .* has no count"),
        ('{"0x1f35": 12, "0x3": 1}', "does not show its length: give --length"),
        (json.dumps({"qaoa": {A: 12}, "random": {B: 1}}), "pick one with --column"),
        (f"{A},12,7\n{B},1,9", "several numbers"),
        ("   0  1  2 ... 23 energy num_oc.\n0  1  1  1 ...  0    2.0       3", "leaves out columns"),
        (f"    bitstring  count\n0  {A}  3\n..  ...  ...\n99  {B}  1", "line 3: .* leaves out rows"),
        (f"{A}: 12\n{B}", "line 2: .* has no count"),
        (f"n,bitstring,count\n13,{A},12\n13,11,1", "line 3: the stated length is 13"),
    ],
)
def test_a_doubtful_row_is_refused(text, cause):
    with pytest.raises(BadInput, match=cause):
        read_shots(text, "file")


def lines(pattern, header=""):
    def written(counts):
        rows = (
            pattern.format(
                bits=bits,
                signs=from_bits(bits),
                spaced=" ".join(bits),
                spins=" ".join(bits).replace("0", "-1"),
                count=count,
                row=row,
                other=1 + (row == 600),
            )
            for row, (bits, count) in enumerate(counts.items())
        )
        return header + "\n".join(rows) + "\n"

    return written


SHORT_CUT = {
    "bits": lines("{bits}"),
    "signs": lines("{signs}", "# a run\n"),
    "spaced bits": lines("{spaced}"),
    "spins": lines("[{spins}]"),
    "colon": lines("{bits}: {count}"),
    "uniq": lines("{count:7} {bits}"),
    "csv": lines("{row},{other},{bits},{count}", ",job,bitstring,count\n"),
    "csv with no count": lines("{row},{bits},{other}", "shot,bitstring,job\n"),
    "aligned": lines("{row:5}  {signs}  {count:4}", "index  sequence  count\n"),
    "json lines": lines('{{"count": {count}, "bitstring": "{bits}"}}'),
    "json": lambda counts: json.dumps({"shots": 9, "counts": counts, "best": next(iter(counts))}),
    "indented json": lambda counts: json.dumps(counts, indent=2),
    "json list": lambda counts: json.dumps(list(counts)),
    "python": repr,
    "cuda-q": lambda counts: "{ " + " ".join(f"{bits}:{count}" for bits, count in counts.items()) + " }",
}
# Here the short cut would be wrong.
WHOLE_READER = {
    "a list of counts": lambda counts: json.dumps(
        {"sequences": list(counts), "counts": list(counts.values())}
    ),
    "the count first": lambda counts: json.dumps(
        [{"count": c, "bitstring": bits} for bits, c in counts.items()]
    ),
    "two columns": lines("{bits},{bits}", "sequence_1,sequence_2\n"),
    "two lengths in a row": lines("{bits},{bits:.20}", "sequence_1,sequence_2\n"),
    "one rule": lambda counts: (
        "\n".join("-" * 70 if row == 150 else from_bits(b) for row, b in enumerate(counts)) + "\n# end"
    ),
    "one comment": lambda counts: "\n".join("# " * (row == 150) + bits for row, bits in enumerate(counts)),
    "all comments": lines("# {bits}", f"{A}\n"),
}


@pytest.fixture(scope="module")
def counts():
    """Every count near the cut is 1, as in a sample of a long length."""
    chance = random.Random(1)
    return {
        f"{chance.getrandbits(48):048b}": 1 + 11 * (row % 400 == 399) * (row < 1000) for row in range(1200)
    }


@pytest.mark.parametrize("layout", [*SHORT_CUT, *WHOLE_READER])
def test_the_short_cut_equals_the_whole_reader(counts, layout, monkeypatch):
    text, sizes, read = (SHORT_CUT | WHOLE_READER)[layout](counts), [], shots.read
    monkeypatch.setattr(shots, "read", lambda text, *hints: sizes.append(len(text)) or read(text, *hints))
    quick = read_shots(text)
    assert (2 * max(sizes) < len(text)) == (layout in SHORT_CUT)
    monkeypatch.setattr(repeats, "find", lambda text: None)
    slow = read_shots(text)
    assert (pairs(quick), quick.warnings) == (pairs(slow), slow.warnings)


def test_the_short_cut_guesses_at_no_count(counts):
    text = lines("{bits};{count}", "bitstring;count\n")(counts).replace(";12\n", ";1.200\n")
    with pytest.raises(BadInput, match="file, line 401"):
        read_shots(text, "file")


def test_a_line_after_the_cut_keeps_its_number(counts):
    text = lines("{bits},{count}", "bitstring,count\n")(counts) + f"{A},many\n"
    assert repeats.find(text)
    with pytest.raises(BadInput, match="file, line 1202"):
        read_shots(text, "file")
