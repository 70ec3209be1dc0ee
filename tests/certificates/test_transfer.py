from dataclasses import replace

import pytest

from labs.certificates import certificate
from labs.certificates.transfer import export_folder, import_certificates
from labs.errors import BadInput, CheckFailed
from labs.ledger.folder import add_proof, load_proofs
from labs.ledger.merge import results_of
from labs.proof import Cost
from tests import honest

NAME = "ordinary-014-tree-1.json"


def test_overlapping_work_of_two_machines_adds_up_once_however_often_it_is_imported(tmp_path):
    for machine, edges in (("a", (0, 160)), ("b", (96, 256))):
        add_proof(tmp_path / machine, honest.proof(edges=edges))
        (written,) = export_folder(tmp_path / machine, tmp_path / f"from-{machine}")
        assert (written.status, written.share) == ("partial", 0.625)
    for _ in range(2):
        import_certificates([tmp_path / "from-a", tmp_path / "from-b" / NAME], tmp_path / "home")
        (row,), (whole,) = results_of(load_proofs(tmp_path / "home")), results_of([honest.proof()])
        # With no witnesses, nothing says how the work of either was spread.
        assert row == replace(whole, nodes=2 * 1600, cpu_seconds=2 * 40, costs=(Cost("tree", 3200, 80),))


def test_an_export_adds_to_the_certificate_that_is_there(tmp_path):
    path = honest.written(tmp_path / "out" / NAME, honest.proof(edges=(0, 100)))
    add_proof(tmp_path / "results", honest.proof(edges=(100, 256)))
    export_folder(tmp_path / "results", tmp_path / "out")
    assert certificate.read(path) == honest.proof()


def test_an_export_does_not_launder_an_edited_certificate(tmp_path):
    path = honest.written(tmp_path / "out" / NAME, honest.proof(edges=(0, 50)))
    edited = honest.edit(path, lambda document: document["ranges"][0].update(stop=100)).read_text()
    add_proof(tmp_path / "results", honest.proof(edges=(100, 256)))
    with pytest.raises(CheckFailed, match=r"nothing was exported.*checksum"):
        export_folder(tmp_path / "results", tmp_path / "out")
    assert path.read_text() == edited


def test_one_false_certificate_stops_the_whole_import(tmp_path):
    good = honest.written(tmp_path / "good.json", honest.proof(honest.SKEW))
    bad = honest.forge(honest.written(tmp_path / "bad.json"), lambda document: document["ranges"].clear())
    with pytest.raises(CheckFailed, match=r"nothing was imported.*bad\.json.*gap"):
        import_certificates([good, bad], tmp_path / "results")
    assert not (tmp_path / "results").exists()


def test_a_certificate_that_contradicts_the_folder_is_refused(tmp_path):
    add_proof(tmp_path / "results", honest.proof())
    before = load_proofs(tmp_path / "results")
    lacking = honest.forge(honest.written(tmp_path / "c.json"), lambda document: document["sequences"].pop())
    with pytest.raises(CheckFailed, match="it has missed"):
        import_certificates([lacking], tmp_path / "results")
    assert load_proofs(tmp_path / "results") == before


def test_mistaken_arguments_are_named(tmp_path):
    path = honest.written(tmp_path / "c.json")
    add_proof(tmp_path / "results", honest.proof())
    with pytest.raises(BadInput, match="the last argument must be the results folder"):
        import_certificates([path], path)
    with pytest.raises(BadInput, match="is a results folder"):
        import_certificates([tmp_path / "results"], tmp_path / "other")
    with pytest.raises(BadInput, match="is not a folder"):
        export_folder(tmp_path / "missing", tmp_path / "out")
    with pytest.raises(BadInput, match="cannot write"):
        export_folder(tmp_path / "results", path)
