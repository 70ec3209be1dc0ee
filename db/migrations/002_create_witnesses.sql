-- Format 2. Work that was stored in format 1 has no witnesses, and gains none.

CREATE TABLE witnesses (
    proof_id INTEGER NOT NULL REFERENCES proofs (id),
    start INTEGER NOT NULL,
    stop INTEGER NOT NULL,
    bound INTEGER NOT NULL,
    revision TEXT NOT NULL,
    run TEXT NOT NULL,
    counts JSON NOT NULL
);
