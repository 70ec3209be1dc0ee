import numpy as np
import pytest

import labs
from labs import sequences
from tests import naive

BARKER = "+++++--++-+-+"


def test_every_public_name_loads():
    assert all(callable(getattr(labs, name)) for name in labs.__all__)
    assert not hasattr(labs, "enrgy")


@pytest.mark.parametrize("n", [2, 3, 16, 17, 64, 65, 129])
def test_batches_agree_with_the_slow_twin(n):
    batch = np.random.default_rng(n).choice([-1, 1], (2, 3, n))
    texts = [[sequences.from_spins(row) for row in rows] for rows in batch]
    energies = [[naive.energy(signs) for signs in row] for row in texts]
    assert labs.autocorrelation(batch).tolist() == [[naive.autocorrelation(s) for s in row] for row in texts]
    for same in (batch, batch.astype(np.int8), batch.astype(np.float32), batch > 0, (batch + 1) // 2):
        assert labs.energy(same).tolist() == energies
    assert labs.energy(texts[0]).tolist() == energies[0]
    assert labs.merit_factor(batch) == pytest.approx(n * n / (2 * np.array(energies)))
    assert labs.canonical(batch[0, 0]) == naive.canonical(texts[0][0])


def test_a_batch_of_several_transforms_keeps_its_order():
    batch = np.random.default_rng(1).choice([-1, 1], (30_000, 20))
    expected = sum((batch[:, :-k] * batch[:, k:]).sum(axis=1) ** 2 for k in range(1, 20))
    assert (labs.energy(batch) == expected).all()


def test_an_empty_batch():
    assert labs.energy(np.ones((0, 5))).shape == (0,)


@pytest.mark.slow
def test_an_energy_past_int64_is_exact():
    n = 3_100_000
    assert labs.energy(np.ones(n, np.int8)) == (n - 1) * n * (2 * n - 1) // 6 > 2**63


def test_one_sequence_gives_plain_numbers_and_prints_nothing(capsys):
    assert (type(labs.energy(BARKER)), type(labs.merit_factor(BARKER))) == (int, float)
    assert capsys.readouterr() == ("", "")


def test_known_takes_numpy_integers_and_both_kinds():
    assert labs.known(np.int64(13)).sequences == (BARKER,)
    assert (labs.known(19).energy, labs.known(19, skew=True).energy) == (29, 33)
    assert labs.known(1000) is None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: labs.energy([1, 0, -1]), "only spins"),
        (lambda: labs.energy([1, 0.5]), "only spins"),
        (lambda: labs.energy([1, float("nan")]), "only spins"),
        (lambda: labs.energy([1]), "from 2 to"),
        (lambda: labs.energy(5221111), "not this int"),
        (lambda: labs.energy(None), "not this NoneType"),
        (lambda: labs.energy([[1, 1], [1, 1, 1]]), "one length"),
        (lambda: labs.energy(["++-", "+++-"]), "one length"),
        (lambda: labs.format([[1, 1], [1, -1]]), "not a batch"),
        (lambda: labs.format(BARKER, "octal"), "must be one of"),
        (lambda: labs.parse("+++-+\n++-"), "parse_all"),
        (lambda: labs.parse(5221111), "not this int"),
        (lambda: labs.parse("1111111"), 'format="bits"'),
        (lambda: labs.parse("5221111", length=27), "stated length is 27"),
        (lambda: labs.parse("0xCA", length=13.5), "whole number"),
        (lambda: labs.known(20, skew=True), "must be odd"),
        (lambda: labs.known(20.5), "whole number"),
    ],
)
def test_bad_input_names_the_cause(call, message):
    with pytest.raises(labs.BadInput, match=message):
        call()


@pytest.mark.parametrize("n", [2, 63, 64, 65])
def test_counting_and_the_fft_meet_at_64_spins(n):
    rows = np.vstack([np.random.default_rng(n).choice([-1, 1], (5, n)), np.ones(n, int)])
    assert labs.autocorrelation(rows).tolist() == [naive.autocorrelation(labs.format(row)) for row in rows]
