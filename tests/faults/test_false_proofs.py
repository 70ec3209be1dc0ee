"""What must never pass for a proof, from the command line."""

import json

import pytest

from labs.ledger.layout import checkpoint_path
from tests import honest
from tests.certificates.test_audit import first_sequence, lower_every_energy, second_range
from tests.faults.quarters import PROBLEM, SHARDS, SOLVE, SPACE, assert_solved
from tests.processes import LABS, assert_searched_once, run, search_job

pytestmark = pytest.mark.slow

FORGERIES = {
    "there is a gap": second_range(start=101),
    "below the energy": second_range(bound=18),
    "two numberings": second_range(numbering="split-ordinary-1"),
    ", not 19": first_sequence(lambda signs: "++++++++" + signs[8:]),
    "has energy 19, not 15": lower_every_energy,
}


@pytest.fixture
def say(labs):
    """All that a command prints. It must end with this status."""

    def say(*arguments, status=0):
        ended, out, err = labs(*map(str, arguments))
        assert ended == status, err
        return out + err

    return say


def statuses(say, path):
    return [proof["status"] for proof in json.loads(say("audit", path, "--json"))["proofs"]]


@pytest.mark.parametrize("fault", FORGERIES)
def test_a_forged_certificate_fails_the_audit_and_is_not_imported(say, tmp_path, fault):
    forged = honest.forge(honest.written(tmp_path / "forged.json"), FORGERIES[fault])
    assert fault in say("audit", forged, status=1)
    assert "nothing was imported" in say("import", forged, tmp_path / "results", status=1)
    assert not (tmp_path / "results").exists()


def test_a_missing_shard_never_yields_proved(say, results):
    merge = (*LABS, "job", "merge", f"--ordinary={PROBLEM.n}", "--engine=tree")
    run(*search_job(SHARDS[3]))
    run(*merge)
    assert statuses(say, results) == ["proved"]

    checkpoint_path(results, SHARDS[1]).unlink()
    (results / "labs.sqlite").unlink()
    assert "it says 'proved', but there is a gap" in say("audit", results, status=1)
    assert f"do not cover {PROBLEM}" in run(*merge, status=1)
    assert ",partial," in say("table", results, "--format", "csv")
    say("export", results, "certificates")
    assert statuses(say, "certificates") == ["partial"]


def test_work_from_two_machines_adds_up_and_a_run_goes_on_from_it(say, results):
    run(*search_job(SHARDS[3], "--results", "laptop"))
    checkpoint_path(results, SHARDS[0]).unlink()
    for machine in ("results", "laptop"):
        assert "partial" in say("export", machine, f"from-{machine}")
    assert "partial (75%)" in say("import", "from-results", "from-laptop", "joined")
    assert_solved(run(*SOLVE, "--results", "joined"))
    assert_searched_once(results.with_name("joined"), SPACE)
    assert f"rechecked {SPACE.size} of {SPACE.size}" in say("audit", "joined", "--recheck", 1)
