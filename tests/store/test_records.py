import random
import sqlite3
import tempfile
from contextlib import closing, suppress
from dataclasses import replace

import pytest

from labs import store
from labs.errors import BadInput, LabsError
from labs.ledger.merge import results_of
from labs.store import DamagedFile, Record, database
from tests import honest

RECORD = Record(
    honest.witnessed(honest.proof(edges=(0, 100, 256)), "a"), incumbent=honest.proof().sequences[0]
)


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "a b?#é" / "file.sqlite"
    store.write(path, [RECORD])
    return path


def execute(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        return connection.execute(statement).fetchall()


def test_records_and_rows_come_back_as_written(path):
    text = Record(replace(honest.proof(honest.SKEW), incumbent_source="start_from '); DROP TABLE ranges; --"))
    (row,) = results_of([RECORD.proof])
    store.write(path, [RECORD, text], results=[vars(row)])
    assert store.read(path) == [RECORD, text]
    ((problem, stored),) = store.read_rows(path, "results")
    assert (
        problem,
        stored._asdict() | {"sequences": tuple(stored.sequences), "bound": 19, "part_done": None},
    ) == (
        RECORD.proof.problem,
        {
            key: value
            for key, value in vars(row).items()
            if key not in ("incumbent_source", "hardware", "software", "costs")
        },
    )
    assert [file.name for file in path.parent.iterdir()] == [path.name]
    assert execute(path, "PRAGMA journal_mode") == [("delete",)]


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE ranges SET stop = 101 WHERE stop = 100",
        "UPDATE ranges SET bound = 99",
        "UPDATE ranges SET cpu_seconds = 'soon'",
        "DELETE FROM sequences WHERE rowid = 1",
        "UPDATE proofs SET numbering = 'tree-2'",
        "UPDATE proofs SET hardware = '['",
        "UPDATE witnesses SET counts = '[1001]' WHERE stop = 100",
        "UPDATE witnesses SET run = 'b'",
        "DELETE FROM witnesses",
        "PRAGMA user_version = 1",
        "DROP TABLE ranges",
        "PRAGMA application_id = 0",
    ],
)
def test_an_altered_file_is_damaged(path, change):
    execute(path, change)
    with pytest.raises(DamagedFile, match=r"file\.sqlite is damaged"):
        store.read(path)


@pytest.mark.parametrize("change", [{"start": "x"}, {"counts": (None,)}, {"counts": (-1,)}, {"run": ""}])
def test_a_senseless_witness_is_damage_even_with_its_checksum(path, change):
    witness = replace(RECORD.proof.witnesses[0], **change)
    store.write(path, [Record(replace(RECORD.proof, witnesses=(witness,)))])
    with pytest.raises(DamagedFile, match="a witness's"):
        store.read(path)


def test_each_record_has_its_own_checksum(path):
    store.write(path, [RECORD] * 3)
    execute(path, "UPDATE ranges SET bound = 99 WHERE proof_id = 2")
    with pytest.raises(DamagedFile, match="checksum"):
        store.read(path)


def test_no_cut_or_changed_byte_gives_other_ranges_or_sequences(path):
    def evidence(records):
        return [([(r.start, r.stop, r.bound) for r in e.proof.ranges], e.proof.sequences) for e in records]

    whole, chance = path.read_bytes(), random.Random(0)
    used = [at for at, byte in enumerate(whole) if byte]
    cuts = [whole[: chance.randrange(len(whole))] for _ in range(20)]
    flips = [
        whole[:at] + bytes([whole[at] ^ (1 << (at % 8))]) + whole[at + 1 :] for at in chance.sample(used, 400)
    ]
    opened = 0
    for content in [b"", *cuts, *flips]:
        path.write_bytes(content)
        with suppress(LabsError):
            # A file with no record is no checkpoint, which the folder's reader refuses.
            assert evidence(store.read(path)) in (evidence([RECORD]), [])
            opened += 1
    assert opened < len(flips) / 2


def test_a_newer_format_is_refused_and_left_alone(path):
    execute(path, f"PRAGMA user_version = {database.FORMAT + 1}")
    before = path.read_bytes()
    with pytest.raises(BadInput, match=r"newer format.*upgrade labs"):
        store.read(path)
    assert path.read_bytes() == before


@pytest.mark.parametrize("statement", ["BEGIN EXCLUSIVE", "PRAGMA journal_mode = WAL"])
def test_a_file_that_another_program_has_open_is_read(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as other:
        other.execute(statement)
        assert store.read(path) == [RECORD]


def test_a_temporary_folder_that_fails_is_not_taken_for_damage(path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(path.with_name("gone")))
    for action in (lambda: store.read(path), lambda: store.write(path, [])):
        with pytest.raises(LabsError, match="set TMPDIR"):
            action()
    monkeypatch.undo()
    assert store.read(path) == [RECORD]


def test_a_failed_write_keeps_the_old_file(path):
    too_large = Record(replace(RECORD.proof, size=2**63))
    with pytest.raises(OverflowError):
        store.write(path, [RECORD, too_large])
    assert store.read(path) == [RECORD]
    assert list(path.parent.iterdir()) == [path]
