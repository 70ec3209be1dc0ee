"""False proofs whose bookkeeping and checksum are right. Each begins as a shipped certificate."""

import shutil
from pathlib import Path

import pytest

from labs import published, sequences
from labs.certificates.audit_files import audit_paths
from labs.certificates.refute import least_nodes
from labs.problem import Problem
from labs.resources import ROOT
from tests import honest, naive

SHIPPED = ROOT / "db" / "proofs"


def forged(name, *changes, to="forged.json"):
    (original,) = SHIPPED.glob(f"{name}*.json")
    path = Path(shutil.copy(original, to))
    for change in changes:
        honest.forge(path, change)
    return to


def ranges(**changes):
    return lambda document: document.update(ranges=[document["ranges"][0] | changes], witnesses=[])


def only(signs):
    listed = {"energy": naive.energy(signs), "signs": naive.canonical(signs)}
    return lambda document: document.update(energy=listed["energy"], sequences=[listed])


def assert_refused(labs, fault, *arguments):
    for command in ("audit", *arguments), ("import", *arguments, "results"):
        status, _, message = labs(*command)
        assert (status, fault in message) == (1, True), message
    assert not Path("results").exists()


def test_an_optimum_that_is_worse_than_a_published_sequence(labs):
    worse = only(sequences.from_runs(int(run, 36) for run in "61131131221111211111212412232142432"))
    assert_refused(
        labs, "of energy 241, which is published", forged("ordinary-067-split", worse, ranges(bound=321))
    )


@pytest.mark.parametrize("name", ["ordinary-047-split", "skew-079-tree", "ordinary-067-split"])
@pytest.mark.parametrize("lost", range(3))
def test_a_published_class_that_is_left_out(labs, name, lost):
    """Two classes of ordinary 67 are published only as skew-symmetric optima."""
    assert_refused(labs, "is published", forged(name, lambda document: document["sequences"].pop(lost)))


def test_a_proof_with_no_work(labs):
    best = only(published.known(Problem("ordinary", 80)).sequences[0])
    longer = forged(
        "ordinary-067-split",
        lambda document: document.update(n=80, size=2**39),
        best,
        ranges(stop=2**39, bound=352, nodes=0),
    )
    assert_refused(labs, "too little work: 0 nodes", longer)


@pytest.mark.parametrize(
    "name",
    ["ordinary-030-split", "ordinary-047-tree", "ordinary-067-split", "skew-087-tree", "skew-121-split"],
)
def test_a_proof_with_a_hundredth_of_its_work(labs, name):
    path = forged(name, lambda document: ranges(nodes=document["ranges"][0]["nodes"] // 100)(document))
    assert_refused(labs, "too little work", path)


@pytest.mark.parametrize("name", ["skew-103", "skew-117", "skew-119", "ordinary-064", "ordinary-068"])
def test_a_proof_by_the_fold_with_a_thousandth_of_its_work(labs, name):
    path = forged(f"{name}-fold", lambda doc: ranges(nodes=doc["ranges"][0]["nodes"] // 1000)(doc))
    assert_refused(labs, "too little work", path)


def test_parts_too_small_to_judge_do_not_add_up_to_a_proof(labs):
    def part(start):
        change = ranges(start=start, stop=start + 2**27, nodes=0)
        return forged(
            "ordinary-067-split", change, lambda doc: doc.update(status="partial"), to=f"{start}.json"
        )

    parts = [part(start) for start in range(0, 2**32, 2**27)]
    assert labs("audit", parts[0])[0] == 0
    status, _, message = labs("import", *parts, "results")
    assert (status, "too little work" in message) == (1, True)


@pytest.mark.parametrize("name", ["ordinary-030-split", "ordinary-030-tree"])
def test_a_bound_that_was_never_searched(labs, name):
    assert_refused(labs, "is one flip from a listed sequence", forged(name, ranges(bound=200)))
    slightly = forged(name, ranges(bound=67))
    assert labs("audit", slightly)[0] == 0
    assert_refused(labs, "of energy 67, which is not listed", slightly, "--recheck", "1")


def test_every_shipped_certificate_passes_with_work_to_spare():
    findings = audit_paths([SHIPPED])
    assert findings.faults == []
    for audit in findings.audits:
        assert sum(searched.nodes for searched in audit.proof.ranges) >= 5 * least_nodes(audit), audit.name
