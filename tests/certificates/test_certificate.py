import json
import re
from dataclasses import replace

import pytest

from labs import resources
from labs.certificates import certificate
from labs.certificates.audit_files import audit_paths
from labs.engines import space_for
from labs.errors import BadInput, CheckFailed
from labs.ledger import witnesses
from labs.problem import Problem
from labs.proof import Proof, SearchedRange, Witness
from tests import honest, naive


def round_trip(proof, tmp_path):
    return certificate.read(honest.written(tmp_path / "c.json", proof))


def test_a_proof_survives_the_round_trip(tmp_path):
    proof = replace(honest.witnessed(honest.proof(), "a"), hardware=("Ann’s “CPU” − é",))
    assert round_trip(proof, tmp_path) == proof


def test_a_list_that_is_under_way_keeps_its_bound_beside_a_proof(tmp_path):
    early, late = honest.proof(edges=(0, 50, 100), bound=31), honest.proof(edges=range(100, 257))
    both = replace(early, ranges=early.ranges + late.ranges, sequences=early.sequences + late.sequences)
    proof = round_trip(both, tmp_path)
    assert [(r.start, r.stop, r.bound) for r in proof.ranges] == [(0, 100, 31), (100, 256, 19)]
    assert set(proof.sequences) == set(both.sequences)


def test_work_that_a_certificate_holds_is_not_counted_again():
    early, late = honest.proof(edges=(0, 100), bound=31), honest.proof(edges=(100, 256))
    once = certificate.certify(early, late)
    assert certificate.certify(once.proof, early) == certificate.certify(late, once.proof) == once


def test_nodes_count_once_beside_a_range_that_an_earlier_release_joined_under_a_lower_bound():
    counted = [Witness(0, 256, 31, "1", "a", (700,)), Witness(256, 512, 19, "1", "a", (50,))]
    assert witnesses.nodes_before(512, counted, SearchedRange(0, 512, 19, 750))[256] == 700
    counted.append(Witness(0, 256, 19, "1", "b", (40,)))
    assert witnesses.nodes_before(512, counted, SearchedRange(0, 512, 19, 90))[256] == 40


def test_a_list_above_the_optimum_stays_whole(tmp_path):
    proof = round_trip(honest.proof(edges=(0, 9, 256), bound=31), tmp_path)
    assert [(r.start, r.stop, r.bound) for r in proof.ranges] == [(0, 256, 31)]
    assert set(proof.sequences) == naive.classes("ordinary", 14, 31)


def test_a_gap_or_a_low_bound_is_never_joined_over(tmp_path):
    parts = [(0, 10, 19), (11, 20, 19), (20, 30, 15), (30, 256, 19)]
    proof = replace(honest.proof(), ranges=tuple(SearchedRange(*part, 1, 1.0) for part in parts))
    assert round_trip(proof, tmp_path).ranges == proof.ranges
    assert certificate.load(tmp_path / "c.json").status == "partial"


def test_work_with_no_sequence_yet_is_written(tmp_path):
    proof = replace(honest.proof(bound=15), sequences=(), incumbent_source="")
    assert round_trip(proof, tmp_path) == proof
    findings = audit_paths([tmp_path])
    assert (findings.faults, findings.audits[0].status) == ([], "partial")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_certificate_may_be_saved_again_by_another_program(tmp_path, encoding):
    path = honest.written(tmp_path / "c.json")
    text = json.dumps(json.loads(path.read_text()), indent=4, sort_keys=True).replace("64.0", "64")
    path.write_text(text, encoding, newline="\r\n")
    assert certificate.read(path) == honest.proof()


@pytest.mark.parametrize("spelling", [str, lambda number: f"{number:.17g}", lambda number: f"{number:.16e}"])
def test_a_certificate_survives_a_tool_that_holds_numbers_as_doubles(tmp_path, spelling):
    space = space_for(Problem("skew", 161), "split")
    searched = SearchedRange(2**53, 2**53 + 1, 1600, 10**17, 2.0)
    witness = Witness(searched.start, searched.stop, 1600, "2", "a", (10**17,))
    proof = Proof(space.problem, "split", space.numbering, space.size, (searched,), (), witnesses=(witness,))
    path = honest.written(tmp_path / "c.json", proof)

    def respelt(token):
        return token[0] if token[0].startswith('"') else spelling(float(token[0]))

    path.write_text(re.sub(r'"[^"]*"|[0-9][0-9.e+-]*', respelt, path.read_text()))
    assert certificate.read(path) == proof


def test_an_edited_certificate_is_not_read(tmp_path):
    path = honest.edit(honest.written(tmp_path / "c.json"), lambda document: document["sequences"].pop())
    with pytest.raises(CheckFailed, match="checksum"):
        certificate.read(path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 3', '"version": 4', "version 4.*upgrade labs"),
        ('"witnesses"', '"others"', "`witnesses` is missing"),
        ("[2560]", "[2560, null]", "`counts` must be"),
        ('"run": "a"', '"run": 1', "`run` must be"),
        ('"run": "a"', r'"run": "\ud800"', "`run` must be short plain names"),
        ('"revision": "plain"', '"revision": ""', "`run` must be short plain names"),
        ("labs-certificate", "something else", "not a certificate"),
        ('"n": 14', '"n": 14.5', "`n` must be a whole number"),
        ('"n": 14', '"n": 14,', "line 5"),
        ('"ordinary"', '"skew"', "must be odd"),
        ('"ordinary"', "[]", "the kind must be"),
        ('"start": 0', '"start": -1', "`start` must be"),
        ('"start": 0', '"start": false', "`start` must be"),
        ('"stop": 256', f'"stop": {2**63}', "`stop` must be"),
        ('"stop": 256', f'"stop": "{2**63}"', "`stop` must be"),
        ('"stop": 256', '"stop": "25_6"', "`stop` must be"),
        ('"stop": 256', '"stop": 1e17', "`stop` must be"),
        ("64.0", str(-(10**400)), "`cpu_seconds` must be"),
        ('"bound": 19, ', "", "`bound` is missing"),
        ("64.0", "NaN", "`cpu_seconds` must be"),
        ('"ranges": [', '"ranges": [7,', "is missing"),
        pytest.param('"a CPU"', "[" * 100_000, "recursion", id="deep"),
    ],
    ids=lambda value: value[:20],
)
def test_a_file_of_another_shape_is_refused_by_name(tmp_path, old, new, message):
    path = honest.written(tmp_path / "c.json", honest.witnessed(honest.proof(), "a"))
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(BadInput, match=rf"c\.json.*{message}"):
        certificate.read(path)


def test_shipped_proofs_are_those_in_the_data_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(resources, "ROOT", tmp_path)
    assert certificate.shipped_proofs() == []
    honest.written(tmp_path / "db" / "proofs" / "c.json")
    assert certificate.shipped_proofs() == [honest.proof()]
