"""How often each sample counts."""

import json
import re
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import labs
from labs.errors import BadInput

# The energies are 6 and 650.
A, B = "1111100110101", "0000000000000"
SPINS = [[2 * int(bit) - 1 for bit in bits] for bits in (A, B)]
FRAME = pd.DataFrame({"bitstring": [A, B], "count": [900, 100]})
DIMOD = pd.DataFrame(
    [[*SPINS[0], -72.0, 900], [*SPINS[1], 572.0, 100]], columns=[*range(13), "energy", "num_occurrences"]
)
BESIDE, ONCE = "by the number beside each sequence", "each record once"


@pytest.mark.parametrize(
    ("text", "counts", "how"),
    [
        (f"{A}\n{B}", (1, 1), ONCE),
        (f"1. {A}\n2. {B}", (1, 1), ONCE),
        (f"0,{A}\n1,{B}", (1, 1), ONCE),
        (f"shot 9: {A}\nshot 10: {B}", (1, 1), ONCE),
        (f"state,energy\n{A},7\n{B},9", (1, 1), ONCE),
        (f"seed,runtime,steps,hamming_weight,bitstring\n7,0.5,100,9,{A}\n8,0.5,20,0,{B}", (1, 1), ONCE),
        (json.dumps({"count": 25, "shots": 1000, "runs": [{"sequence": A}, {"sequence": B}]}), (1, 1), ONCE),
        (json.dumps({"energies": {A: 6, B: 650}}), (1, 1), ONCE),
        (f"{A}: 12\n{B}: 1", (12, 1), BESIDE),
        (f"Shots: 1024\n{A}: 1,000\n{B}: 24\nTotal: 1024", (1000, 24), BESIDE),
        (f"{A}: 900 (90%)\n{B}: 100 (10%)", (900, 100), BESIDE),
        (f"{A}: 6\n{B}: 4", (6, 4), BESIDE),
        (f"{A} 12\n{B} 1", (12, 1), BESIDE),
        (f"    900 {A}\n    100 {B}\n", (900, 100), BESIDE),
        (f"My counts\n\n{A};0,75\n{B};0,25\n", (0.75, 0.25), BESIDE),
        (repr(Counter({A: 30, B: 70})), (30, 70), BESIDE),
        (repr([(A, 30), (B, 70)]), (30, 70), BESIDE),
        (repr({tuple(np.array(SPINS[0])): 3, tuple(SPINS[1]): 1}), (3, 1), BESIDE),
        (json.dumps({"run1": {A: 12}, "run2": {B: 1}}), (12, 1), BESIDE),
        (json.dumps({"shots": 13, "best_energy": 6, "counts": {A: 12, B: 1}}), (12, 1), "by 'counts'"),
        (json.dumps({"samples": SPINS, "weights": [1.125, 2.375]}), (1.125, 2.375), "by 'weights'"),
        (f'bitstring,count\n{A},"1,024"\n{B},1', (1024, 1), "by 'count'"),
        (f"bitstring;probability\n{A};0,75\n{B};25%", (0.75, 0.25), "by 'probability'"),
        (f"bitstring,shots,probability,count\n{A},4,0.75,3\n{B},4,0.25,1", (3, 1), "by 'count'"),
        (f"state\tweight\n{A}\t1.125\n{B}\t0.375", (1.125, 0.375), "by 'weight'"),
        (f"Row Labels,Count of bitstring\n{A},3\n{B},1\nGrand Total,4", (3, 1), "by 'Count of bitstring'"),
        (f"Sequence: {A}\nCount: 3\nSequence: {B}\nCount: 1", (3, 1), "by 'Count'"),
    ],
)
def test_counts(text, counts, how):
    (score,) = labs.score(text)
    assert (score.hits, score.shots, score.counted) == (counts[0], sum(counts), how)
    assert str(score).endswith(how)


@pytest.mark.parametrize("frame", [FRAME, DIMOD], ids=["bit strings", "dimod"])
def test_every_way_of_saving_a_frame(frame):
    texts = [frame.to_json(orient=orient) for orient in ("columns", "split", "records", "index")]
    texts += [frame.to_csv(), frame.to_csv(sep=";", decimal=","), frame.to_string(), frame.to_latex()]
    texts += [frame.to_json(orient="records", lines=True), str(frame.to_dict()), str(frame.to_dict("list"))]
    for samples in [frame, *texts]:
        assert [(score.hits, score.shots) for score in labs.score(samples)] == [(900, 1000)], samples


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        *(
            (f"bitstring,{name}\n{A},900\n{B},100", name)
            for name in ("shots", "tally", "times", "success_count", "frequency (MHz)")
        ),
        (f"bitstring,solutions\n{A},900\n{B},100", "solutions"),
        (json.dumps({"samples": [A, B], "tally": [900, 100]}), "tally"),
        (f"{A},7,900\n{B},9,100", "3"),
        (f"{A} #### 900\n{B} # 100", "comment"),
        (f"900: {A}\n100: {B}", "1"),
    ],
)
def test_a_number_that_could_be_a_count_needs_the_flag(text, flag):
    with pytest.raises(BadInput, match=f'counts="{re.escape(flag)}", or counts="none"'):
        labs.score(text)
    assert [labs.score(text, counts=name)[0].shots for name in (flag, "none")] == [1000, 2]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *(
            (f"{A}{between}{first}\n{B}{between}{second}", "may or may not be a count")
            for between, first, second in [
                (": ", 6, 650),
                (": ", 14.08, 0.13),
                (" ", 6, 650),
                (" ", 13, 13),
                (" ", 1, 2),
                (" ", 0.52, 0.31),
            ]
        ),
        (f"{A} 7\n{A} 9", "may or may not be a count"),
        (f"bitstring,count\n{A},12\n{B},", "line 3: '' is not clearly a number"),
        (f"bitstring;count\n{A};1.200\n{B};3", "line 2: '1.200' is not clearly a number"),
        (f"{A}: 1.000\n{B}: 24", "'1.000' is not clearly a number"),
        (f"bitstring,count\n{A},-1\n{B},2", "line 2: '-1' is not clearly a number"),
        (f"{A}: 12\n{B}", "line 2: .* no record like line 1"),
        (f"seed,bitstring\n1,{A}\n2,", "line 3: '' is not a sequence"),
        ('{"0x1f35": 12, "0x3": 1}', "does not show its length: give length="),
        (json.dumps({"qaoa": {A: 12}, "random": {B: 1}}), "pick one with column="),
        (json.dumps({"best": A, "counts": {A: 12, B: 1}}), "pick one with column="),
        (json.dumps({"samples": [A, B], "counts": [9, 1, 3]}), "'counts' does not match 'samples'"),
        (pd.DataFrame(SPINS).to_json(), "orient='split'"),
        ("   0  1  2 ... 23 energy num_oc.\n0  1  1  1 ...  0    2.0       3", "spins have a gap"),
        (f"    bitstring  count\n0  {A}  3\n..  ...  ...\n99  {B}  1", "line 3: .* ellipsis"),
        (f"n,bitstring,count\n13,{A},12\n13,11,1", "line 3: the stated length is 13"),
        ("bitstring,count\n11101,30\n10,70", "line 3: .* leading zeros"),
    ],
)
def test_a_doubtful_file_is_refused(text, cause):
    with pytest.raises(BadInput, match=cause):
        labs.score(text)


def test_flags_settle_the_rest():
    assert labs.score('{"0x1f35": 12, "0x0": 1}', length=13) == labs.score({A: 12, B: 1})
    assert labs.score(json.dumps({"best": A, "counts": {A: 12, B: 1}}), column="counts")[0].shots == 13
    assert [score.n for score in labs.score("bitstring,count\n11101,30\n110,70", format="bits")] == [3, 5]
    assert labs.score(f"bitstring,n\n{A},12\n{B},1", counts="n")[0].shots == 13
