"""SQLAlchemy's view of the tables that db/migrations/ creates."""

from sqlalchemy import JSON, Column, Float, Integer, MetaData, Table, Text

metadata = MetaData()

proofs = Table(
    "proofs",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("kind", Text),
    Column("n", Integer),
    Column("engine", Text),
    Column("numbering", Text),
    Column("size", Integer),
    Column("incumbent", Text),
    Column("incumbent_source", Text),
    Column("hardware", JSON),
    Column("software", JSON),
    Column("checksum", Text),
)

ranges = Table(
    "ranges",
    metadata,
    Column("proof_id", Integer),
    Column("start", Integer),
    Column("stop", Integer),
    Column("bound", Integer),
    Column("nodes", Integer),
    Column("cpu_seconds", Float),
)

witnesses = Table(
    "witnesses",
    metadata,
    Column("proof_id", Integer),
    Column("start", Integer),
    Column("stop", Integer),
    Column("bound", Integer),
    Column("revision", Text),
    Column("run", Text),
    Column("counts", JSON),
)

sequences = Table("sequences", metadata, Column("proof_id", Integer), Column("signs", Text))

results = Table(
    "results",
    metadata,
    Column("kind", Text),
    Column("n", Integer),
    Column("energy", Integer),
    Column("merit_factor", Float),
    Column("status", Text),
    Column("share", Float),
    Column("engine", Text),
    Column("nodes", Integer),
    Column("cpu_seconds", Float),
    Column("sequences", JSON),
)
