-- Format 3. With these, labs.sqlite holds all that checkpoints/ does. In a checkpoint they are empty.

CREATE TABLE incumbents (
    kind TEXT NOT NULL,
    n INTEGER NOT NULL,
    signs TEXT NOT NULL,
    source TEXT NOT NULL
);

CREATE TABLE searches (
    kind TEXT NOT NULL,
    n INTEGER NOT NULL,
    name TEXT NOT NULL,
    content JSON NOT NULL
);
