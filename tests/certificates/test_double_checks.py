"""The witnesses of real searches, from the job to the certificate and the audit."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from labs import published, solve, store
from labs.certificates import certificate
from labs.certificates.audit import audit_proof
from labs.certificates.refute import least_nodes
from labs.engines import space_for
from labs.ledger import incumbents
from labs.ledger.folder import load_proofs
from labs.ledger.incumbents import Incumbent
from labs.ledger.layout import Shard, checkpoint_path
from labs.ledger.merge import merge_proofs
from labs.problem import Problem
from labs.proof import block_size, blocks_of
from labs.vector.target import this_machine
from labs.work.worker import Terms, Worker
from tests import honest

SPACES = [
    space_for(Problem(kind, n), engine)
    for kind, n, engine in [("ordinary", 33, "tree"), ("ordinary", 27, "split"), ("skew", 55, "split")]
]
each_space = pytest.mark.parametrize("space", SPACES, ids=lambda space: space.numbering)


def exported(labs, name, space=SPACES[1]):
    """The certificate of a new run, all under the optimum."""
    asked = {"n": space.problem.n, "skew": space.problem.skew, "engine": space.engine}
    solve(**asked, max_energy=solve(**asked).energy, results=name)
    assert labs("export", name, f"{name}-out")[0] == 0
    (path,) = Path(f"{name}-out").iterdir()
    return path


def blocks(labs, *arguments):
    """Of the first proof: all, the witnessed and the double-checked."""
    status, output, message = labs("audit", *map(str, arguments), "--json")
    assert status == 0, message
    return [json.loads(output)["proofs"][0][f"{key}blocks"] for key in ("", "witnessed_", "double_checked_")]


def block_count(space):
    return len(blocks_of(space.size, range(space.size)))


def miscount(document):
    document["witnesses"][0]["counts"][2] += 1


@each_space
def test_a_second_run_is_a_double_check_and_a_copy_is_not(labs, space):
    first, second, every = exported(labs, "a", space), exported(labs, "b", space), block_count(space)
    assert blocks(labs, first, first, "a") == [every, every, 0]
    assert blocks(labs, first, second) == blocks(labs, first, "--recheck", 1) == [every, every, every]
    for path, double_checked in (first, 0), (second, every):
        assert labs("import", str(path), "a")[0] == 0
        assert blocks(labs, "a") == [every, every, double_checked]
    audit = audit_proof("a", certificate.read(first))
    assert audit.proof.ranges[0].nodes == sum(audit.proof.witnesses[0].counts) > 5 * least_nodes(audit) > 0


def test_a_recheck_is_recorded_only_when_asked(labs):
    path = exported(labs, "a")
    for proof in path, "a":
        assert blocks(labs, proof, "--recheck", 0.25) == [16, 16, 4]
        assert blocks(labs, proof) == [16, 16, 0]
        assert blocks(labs, proof, "--recheck", 0.25, "--record") == blocks(labs, proof) == [16, 16, 4]
    assert "blocks witnessed 16 of 16, double-checked 4" in labs("audit", str(path))[1]


def test_unequal_witnesses_fail_wherever_they_meet(labs):
    right, wrong = exported(labs, "a"), honest.forge(exported(labs, "b"), miscount)
    before = wrong.read_bytes(), load_proofs(Path("a"))
    for command in [
        ("audit", wrong, "--recheck", 1),
        ("audit", wrong, "--recheck", 1, "--record"),
        ("audit", wrong, right),
        ("import", wrong, "a"),
        ("import", wrong, "new", "--recheck", 1),
        ("export", "a", wrong.parent),
    ]:
        status, _, message = labs(*map(str, command))
        assert (status, "positions 512 to 767, under the bound 37, have the unequal" in message) == (1, True)
    assert (wrong.read_bytes(), load_proofs(Path("a"))) == before


def test_the_work_of_another_revision_is_rechecked_by_its_classes_alone(labs):
    path = honest.forge(exported(labs, "a"), miscount)
    honest.forge(path, lambda document: document["witnesses"][0].update(revision="0"))
    assert (
        "double-checked 0, positions rechecked 4096 of 4096" in labs("audit", str(path), "--recheck", "1")[1]
    )


@each_space
def test_a_search_under_a_falling_bound_is_witnessed_and_rechecked_whole(labs, space):
    problem, worker, every = space.problem, Worker(Terms(Path("a"), 30)), block_count(space)
    loose = published.known(problem).energy + 6 * problem.energy_step
    best, *_, poor = solve(problem.n, skew=problem.skew, max_energy=loose).sequences
    for signs, shard in (poor, Shard(space, 0, 300)), (best, Shard(space, 300, space.size)):
        incumbents.offer(Path("a"), problem, Incumbent(signs, "elsewhere"))
        worker.search(shard)
    assert len({witness.bound for witness in merge_proofs(load_proofs(Path("a"))).witnesses}) > 1
    labs("export", "a", "out")
    assert blocks(labs, "a", "--recheck", 1) == blocks(labs, "out", "--recheck", 1) == [every] * 3


def test_a_block_across_two_stages_costs_the_recheck_no_witness(labs):
    space = space_for(Problem("skew", 73), "split")
    best, edge = published.known(space.problem).energy, space.positions(1).start
    assert edge % block_size(space.size)
    for bound, shard in (best + 16, Shard(space, 0, edge + 1000)), (best, Shard(space, 0, space.size)):
        Worker(Terms(Path("a"), 30, bound)).search(shard)
    assert blocks(labs, "a", "--recheck", 1) == [1024] * 3


def test_a_double_check_under_a_lower_bound_is_none_of_the_proof(labs):
    solve(27, engine="split", max_energy=21, results="a")
    assert blocks(labs, "a", "--recheck", 1, "--record") == [16, 16, 16]
    solve(27, engine="split", results="a")
    assert blocks(labs, "a") == [16, 16, 0]


def test_an_import_compares_its_recheck_with_the_folder(labs):
    unwitnessed = honest.forge(exported(labs, "a"), lambda document: document.update(version=1))
    wrong = certificate.read(honest.forge(exported(labs, "b"), miscount))
    store.write(checkpoint_path(Path("c"), Shard(SPACES[1], 0, wrong.size)), [store.Record(wrong)])
    before = load_proofs(Path("c"))
    status, _, message = labs("import", str(unwitnessed), "c", "--recheck", "1")
    assert (status, "unequal witnesses" in message, load_proofs(Path("c"))) == (1, True, before)


def test_a_bound_above_that_of_the_witnesses_is_not_witnessed_and_is_rechecked(labs):
    path = honest.forge(exported(labs, "a"), lambda document: document["ranges"][0].update(bound=53))
    assert "not witnessed" in labs("audit", str(path))[1]
    status, _, message = labs("audit", str(path), "--recheck", "1")
    assert (status, "which is not listed" in message) == (1, True)


def test_a_certificate_of_a_long_proof_stays_small():
    space = space_for(Problem("skew", 141), "split")
    witness = replace(honest.witness(space.size, 0, space.size), counts=(10**14,) * 1024)
    proof = replace(honest.proof(), size=space.size, witnesses=(witness,))
    assert len(certificate.dumps(certificate.Certificate(proof, "proved", 1, (1,) * 9, ("",)))) < 20_000


@pytest.mark.parametrize(
    ("options", "message"),
    [("--referee -1", "seconds"), ("--referee nan", "seconds"), ("--record", "add --recheck")],
)
def test_a_senseless_option_is_named(labs, options, message):
    status, _, said = labs("audit", "anything", *options.split())
    assert (status, message in said) == (2, True)


def test_the_json_of_an_audit_names_the_seed_and_the_machine_that_searched(labs):
    path, keys = str(exported(labs, "a")), ("seed", "referee_seconds", "hardware", "software")
    for options, expected in [
        ([], (0, 0, None, None)),
        (["--recheck", "0.1", "--seed", "7"], (7, 0, *this_machine())),
        (["--plant", "1"], (0, 0, *this_machine())),
        (["--referee", "0.01"], (0, 0.01, *this_machine())),
    ]:
        report = json.loads(labs("audit", path, *options, "--json")[1])
        assert tuple(report[key] for key in keys) == expected
