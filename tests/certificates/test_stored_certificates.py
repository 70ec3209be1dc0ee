"""Certificates that an earlier release wrote. Never write them anew: a new format gets its own folder."""

import re
import shutil
from pathlib import Path

import pytest

from labs import solve
from labs.certificates import certificate
from labs.certificates.audit_files import audit_paths
from labs.certificates.transfer import import_certificates
from labs.resources import ROOT
from tests import FIXTURES, naive
from tests.processes import assert_searched_once

VERSION_1 = FIXTURES / "certificates-1"
VERSION_2 = FIXTURES / "certificates-2" / "ordinary-023-split-ordinary-1.json"


@pytest.mark.parametrize(
    ("name", "status", "stop"),
    [
        ("ordinary-019-split-ordinary-1.json", "partial", 100),
        ("ordinary-020-tree-1.json", "proved", 256),
        ("skew-037-split-skew-1.json", "proved", 768),
    ],
)
def test_it_opens_whole_and_a_run_goes_on_from_it(tmp_path, name, status, stop):
    (audit,) = audit_paths([VERSION_1 / name]).audits
    assert (audit.faults, audit.status, audit.covered) == ([], status, [range(stop)])
    assert audit.witnessed_blocks == 0

    problem = audit.proof.problem
    import_certificates([VERSION_1 / name], tmp_path)
    result = solve(problem.n, skew=problem.skew, engine=audit.proof.engine, results=tmp_path)
    optima = naive.classes(problem.kind, problem.n, naive.optimum(problem.kind, problem.n))
    assert (result.status, set(result.sequences)) == ("proved", optima)
    assert "AMD EPYC (znver3, avx2)" in result.hardware
    assert_searched_once(tmp_path, audit.space)


def test_version_1_is_not_witnessed_until_a_recheck_is_recorded(labs):
    path = shutil.copy(VERSION_1 / "skew-037-split-skew-1.json", ".")
    before = certificate.read(Path(path))
    assert labs("audit", path)[1].endswith("not witnessed\n")
    assert labs("audit", path, "--recheck", "1", "--record")[0] == 0
    assert labs("audit", path)[1].endswith("blocks witnessed 3 of 3\n")
    after = certificate.read(Path(path))
    assert (after.ranges, after.sequences) == (before.ranges, before.sequences)


def test_version_2_opens_with_its_witnesses():
    (audit,) = audit_paths([VERSION_2]).audits
    assert (audit.faults, audit.status) == ([], "proved")
    assert (audit.witnessed_blocks, audit.double_checked_blocks) == (4, 1)


def test_version_3_opens_with_its_quoted_numbers():
    (audit,) = audit_paths([FIXTURES / "certificates-3"]).audits
    assert (audit.faults, audit.status, audit.proof.size) == ([], "partial", 3557843705622691840)
    assert audit.covered == [range(891952240578562001, 891952240578563001)]


@pytest.mark.parametrize(
    "name", ["ordinary-040-split-ordinary", "ordinary-067-split-ordinary", "skew-121-split-skew"]
)
def test_a_proof_under_a_retired_numbering_passes_beside_its_shipped_successor(name):
    paths = FIXTURES / "retired-numberings" / f"{name}-1.json", ROOT / "db" / "proofs" / f"{name}-2.json"
    retired, current = audit_paths(paths).audits
    assert (retired.faults, retired.status, retired.optima) == ([], "proved", current.optima)


def test_the_manual_names_each_key_of_its_example():
    section = (ROOT / "docs" / "certificates.md").read_text("utf-8").partition("## The format")[2]
    example = ROOT / "docs" / re.search(r"\((\S+\.json)\)", section)[1]
    keys = set(re.findall(r'"(\w+)":', certificate.dumps(certificate.load(example))))
    assert len(keys) > 20
    assert keys - set(re.findall(r"\w+", "".join(re.findall(r"`[^`]*`", section)))) == set()
