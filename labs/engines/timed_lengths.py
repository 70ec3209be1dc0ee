"""The lengths at which `make paper` times each engine. A new engine may be left out."""

SCALING = {"tree": "15-44", "split": "15-48"}
"""The default ordinary lengths of the paper's scaling experiment."""
INSTANT_SPINS = {"tree": 36, "split": 40}
"""With no more free spins than this, a search costs less than the start of a job."""
SKEW_TABLE_ENGINE = "split"
"""The engine that repeats the paper's table of skew-symmetric optima."""
