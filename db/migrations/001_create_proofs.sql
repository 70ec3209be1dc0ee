-- Format 1, of checkpoints and of labs.sqlite. docs/checkpoints.md explains each column.

CREATE TABLE proofs (
    id INTEGER PRIMARY KEY,
    kind TEXT NOT NULL,
    n INTEGER NOT NULL,
    engine TEXT NOT NULL,
    numbering TEXT NOT NULL,
    size INTEGER NOT NULL,
    incumbent TEXT,
    incumbent_source TEXT NOT NULL,
    hardware JSON NOT NULL,
    software JSON NOT NULL,
    checksum TEXT NOT NULL
);

CREATE TABLE ranges (
    proof_id INTEGER NOT NULL REFERENCES proofs (id),
    start INTEGER NOT NULL,
    stop INTEGER NOT NULL,
    bound INTEGER NOT NULL,
    nodes INTEGER NOT NULL,
    cpu_seconds FLOAT NOT NULL
);

CREATE TABLE sequences (
    proof_id INTEGER NOT NULL REFERENCES proofs (id),
    signs TEXT NOT NULL
);

CREATE TABLE results (
    kind TEXT NOT NULL,
    n INTEGER NOT NULL,
    energy INTEGER,
    merit_factor FLOAT,
    status TEXT NOT NULL,
    share FLOAT NOT NULL,
    engine TEXT NOT NULL,
    nodes INTEGER NOT NULL,
    cpu_seconds FLOAT NOT NULL,
    sequences JSON NOT NULL
);
