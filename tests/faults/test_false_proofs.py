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


def statuses(path):
    return [proof["status"] for proof in json.loads(run(*LABS, "audit", path, "--json"))["proofs"]]


@pytest.mark.parametrize("fault", FORGERIES)
def test_a_forged_certificate_fails_the_audit_and_is_not_imported(tmp_path, fault):
    forged = honest.forge(honest.written(tmp_path / "forged.json"), FORGERIES[fault])
    assert fault in run(*LABS, "audit", forged, status=1)
    assert "nothing was imported" in run(*LABS, "import", forged, tmp_path / "results", status=1)
    assert not (tmp_path / "results").exists()


def test_a_missing_shard_never_yields_proved(results):
    merge = (*LABS, "job", "merge", f"--ordinary={PROBLEM.n}", "--engine=tree")
    run(*search_job(SHARDS[3]))
    run(*merge)
    assert statuses(results) == ["proved"]

    checkpoint_path(results, SHARDS[1]).unlink()
    (results / "labs.sqlite").unlink()
    assert "it says 'proved', but there is a gap" in run(*LABS, "audit", results, status=1)
    assert f"do not cover {PROBLEM}" in run(*merge, status=1)
    assert ",partial," in run(*LABS, "table", results, "--format", "csv")
    run(*LABS, "export", results, "certificates")
    assert statuses("certificates") == ["partial"]


def test_work_from_two_machines_adds_up_and_a_run_goes_on_from_it(results):
    run(*search_job(SHARDS[3], "--results", "laptop"))
    checkpoint_path(results, SHARDS[0]).unlink()
    for machine in ("results", "laptop"):
        assert "partial" in run(*LABS, "export", machine, f"from-{machine}")
    assert "partial (75%)" in run(*LABS, "import", "from-results", "from-laptop", "joined")
    assert_solved(run(*SOLVE, "--results", "joined"))
    assert_searched_once(results.with_name("joined"), SPACE)
    assert f"rechecked {SPACE.size} of {SPACE.size}" in run(*LABS, "audit", "joined", "--recheck", 1)
