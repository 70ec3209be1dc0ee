import random
from dataclasses import replace

import pytest

from labs import sequences, store
from labs.certificates import audit
from labs.certificates.audit_files import audit_paths
from labs.errors import BadInput
from labs.ledger.folder import add_proof
from labs.ledger.merge import results_of
from labs.proof import SearchedRange
from labs.report.rows import rows_of
from labs.report.tables import as_csv
from tests import honest, naive


def faults(*paths):
    return "\n".join(audit_paths(paths).faults)


def test_its_own_arithmetic_agrees_with_the_rest():
    chance = random.Random(0)
    for _ in range(100):
        signs = "".join(chance.choices("+-", k=chance.randrange(3, 142)))
        assert audit.energy_of(signs) == sequences.energy(signs)
        assert audit.class_of(signs) == sequences.canonical(signs)
        half = signs[:13].ljust(13, "+")
        assert audit.belongs_to(honest.SKEW, sequences.from_skew_half(half))
        assert audit.belongs_to(honest.SKEW, half + half[1:]) == sequences.is_skew(half + half[1:])


def test_coverage_is_that_of_counting_positions_one_by_one():
    chance, whole, seen = random.Random(1), honest.proof(), set()
    for _ in range(300):
        starts = [chance.randrange(0, 256, 32) for _ in range(chance.randrange(20))]
        spans = [(start, min(start + chance.choice([31, 32, 96]), 256)) for start in starts]
        ranges = [SearchedRange(*span, chance.choice([18, 19, 19, 23]), 0, 0.0) for span in spans]
        positions = {p for r in ranges if r.bound >= 19 for p in range(r.start, r.stop)}
        result = audit.audit_proof("test", replace(whole, ranges=tuple(ranges)))
        assert [p for run in result.covered for p in run] == sorted(positions)
        assert result.status == ("proved" if len(positions) == 256 else "partial")
        seen.add(result.status)
    assert seen == {"proved", "partial"}


def second_range(**changes):
    def change(document):
        (whole,) = document["ranges"]
        document["ranges"] = [whole | {"stop": 100}, whole | {"start": 100} | changes]

    return change


def first_sequence(alter):
    return lambda document: document["sequences"][0].update(signs=alter(document["sequences"][0]["signs"]))


def lower_every_energy(document):
    for stated in (document, *document["sequences"]):
        stated["energy"] -= 4


FORGERIES = {
    "there is a gap: positions 100 to 100": second_range(start=101),
    "there is a gap: positions 255 to 255": second_range(stop=255),
    "there is a gap: positions 0 to 255": lambda document: document["ranges"].clear(),
    "position 100 was searched under the bound 18, below the energy 19": second_range(bound=18),
    "two numberings, tree-1 and 'split-1'": second_range(numbering="split-1"),
    "position 99 is counted twice": second_range(start=99),
    "not within the 256 positions": second_range(stop=257),
    "has 256 positions for ordinary 14, not 100": lambda document: document.update(
        size=100, ranges=[document["ranges"][0] | {"stop": 100}]
    ),
    "no numbering 'tree-9'": lambda document: document.update(numbering="tree-9"),
    "not to 'split'": lambda document: document.update(engine="split"),
    "is too long": lambda document: document.update(n=10**9),
    ", not 19": first_sequence(lambda signs: "++++++++" + signs[8:]),
    "is not a sequence of ordinary 14": first_sequence(lambda signs: signs + "+"),
    "0' is not a sequence": first_sequence(lambda signs: signs[:-1] + "0"),
    "each class once": lambda document: document["sequences"].append(document["sequences"][0]),
    "has energy 19, not 15": lower_every_energy,
    "states the energy 15": lambda document: document.update(energy=15),
    "it lists no sequence": lambda document: document.update(sequences=[], energy=None),
    "does not fit the blocks": lambda document: document["witnesses"].append(
        {"start": 0, "stop": 256, "bound": 19, "revision": "1", "run": "a", "counts": [1, 2]}
    ),
    "it says 'Proved'": lambda document: document.update(status="Proved"),
}


@pytest.mark.parametrize("fault", FORGERIES)
def test_a_forgery_fails_although_its_checksum_is_right(tmp_path, fault):
    path = honest.forge(honest.written(tmp_path / "c.json"), FORGERIES[fault])
    assert fault in faults(path)
    assert "checksum" not in faults(path)


def test_the_forger_itself_does_no_harm(tmp_path):
    assert faults(honest.forge(honest.written(tmp_path / "c.json"), second_range())) == ""


def test_a_skew_certificate_holds_only_skew_sequences(tmp_path):
    path = honest.written(tmp_path / "c.json", honest.proof(honest.SKEW))
    assert faults(path) == ""
    honest.forge(path, first_sequence(lambda signs: signs[:-1] + sequences.negated(signs[-1])))
    assert "is not a sequence of skew 25" in faults(path)


def test_the_checksum_shows_a_range_that_has_grown(tmp_path):
    path = honest.written(tmp_path / "c.json", honest.proof(edges=(0, 100)))
    assert "checksum" in faults(honest.edit(path, lambda document: document["ranges"][0].update(stop=200)))


def test_honest_partial_work_passes_with_its_share(tmp_path):
    findings = audit_paths([honest.written(tmp_path / "c.json", honest.proof(edges=(64, 128)))])
    assert findings.faults == []
    assert [(each.status, each.share) for each in findings.audits] == [("partial", 0.25)]


def test_one_certificate_exposes_what_another_has_missed(tmp_path, monkeypatch):
    monkeypatch.setattr("labs.published.known", lambda problem: None)
    lacking = honest.forge(honest.written(tmp_path / "a.json"), lambda document: document["sequences"].pop())
    assert faults(lacking) == ""
    missed = max(naive.classes("ordinary", 14, 19))
    assert faults(lacking, honest.written(tmp_path / "b.json")) == (
        f"{lacking}: ordinary 14, tree-1: it has missed {missed}, of energy 19, which {tmp_path}/b.json lists"
    )


def write_csv(folder, result):
    (folder / "optimality.csv").write_text(as_csv(rows_of([result])))


def write_database(folder, result):
    store.write(folder / "labs.sqlite", [], results=[vars(result)])


@pytest.mark.parametrize("write_table", [write_csv, write_database])
def test_a_table_must_follow_from_the_checkpoints(tmp_path, write_table):
    (result,) = results_of([honest.proof()])

    def faults_with(**changes):
        write_table(tmp_path, replace(result, **changes))
        return faults(tmp_path)

    add_proof(tmp_path, honest.proof(edges=(0, 200)))
    assert "it says 'proved', but there is a gap: positions 200 to 255" in faults_with()
    assert faults_with(status="partial") == ""
    add_proof(tmp_path, honest.proof(edges=(150, 256)))
    assert faults_with() == faults_with(status="partial") == ""
    assert "of energy 15" in faults_with(energy=15)
    assert "its classes are not the 9" in faults_with(sequences=result.sequences[1:])
    assert "no work of the 'split' engine" in faults_with(engine="both")


def test_nothing_to_audit_is_no_pass(tmp_path):
    with pytest.raises(BadInput, match="holds no results and no certificates"):
        audit_paths([tmp_path])
    with pytest.raises(BadInput, match="cannot read"):
        audit_paths([tmp_path / "missing"])
