"""`labs best`: the best sequence that we have, with no search."""

import json

from labs import standing
from labs.cli.app import app
from labs.cli.outputs import AsJson, N, Output, Skew, write_sequences
from labs.problem import Problem
from labs.published import SURVEYED


@app.command()
def best(n: N, skew: Skew = False, output: Output = None, as_json: AsJson = False) -> None:
    """Give the best sequence that we have or can construct, up to length 100,000.

    \b
    Examples:
      labs best 100
      labs best 1023 --output code.csv
    """
    found = standing.best(Problem("skew" if skew else "ordinary", n))
    if output:
        write_sequences([found.sequence], output, details=[vars(found)] * (output.suffix.lower() == ".json"))
    rows = vars(found) | {"merit_factor": f"{found.merit_factor:.4f}"}
    lines = [f"{name.replace('_', ' ')}: {value}" for name, value in rows.items()][: -1 if output else None]
    lines += ["# Our tables are incomplete at this length: a better one may be in print."] * (n > SURVEYED)
    print(json.dumps(vars(found), indent=2) if as_json else "\n".join(lines))
