"""All that a walk of the tree remembers, as numpy records that Python and the kernel share."""

from dataclasses import fields
from typing import Any, TypeAlias

import numpy as np

from labs.engines.scalar_tree.switches import Switches
from labs.errors import BadInput
from labs.problem import Problem

# Rows are indexed by the lag k. Loops run over all the lags of the longest sequence, whatever N is:
# the compiler makes short work of a fixed count of bytes. A lag that counts has at most 127 products.
LONGEST = 129
# Spin p is at index PAD + p, between zeros, so that p ± k needs no test.
PAD = 256
# The quartic bound keeps a coefficient for each set of open decisions, and waits until there are few.
QUARTIC_DECISIONS = 10

_PER_LAG = _PER_SPIN = (np.int8, LONGEST)
_PADDED = (np.int8, 3 * PAD)

Node: TypeAlias = Any
NODE = np.dtype(
    [
        ("known", _PER_LAG),  # t_k: the sum of the products whose two spins are assigned
        ("unknown", _PER_LAG),  # how many products have a free spin
        ("cancelling", _PER_LAG),  # how many free spins have opposite spins k to their left and right
        ("reinforcing", _PER_LAG),  # how many have equal ones
        ("completed", _PER_LAG),  # C_k of the completion
        ("tried", np.int64),  # how many values the next spin has taken
        ("lower_bound", np.int64),
    ],
    align=True,
)

Tree: TypeAlias = Any
TREE = np.dtype(
    [
        # What to search.
        ("n", np.int64),
        ("skew", np.bool_),
        ("counts", _PER_LAG),  # 1 for the lags that add to the energy: below N, and for skew even
        ("order", (np.uint8, LONGEST)),  # the spin that each depth assigns
        ("first_choice", _PER_SPIN),
        ("fixed", _PER_SPIN),  # the only value that a spin may take, or 0
        ("bound", np.int64),
        *((switch.name, np.bool_) for switch in fields(Switches)),
        # Where the walk is.
        ("depth", np.int64),  # how many spins are assigned; −1 at the end
        ("calls", np.int64),
        ("spins", _PADDED),  # 0 while free
        ("completion", _PADDED),  # the spins, with each free one at its first choice
        ("residue", _PER_LAG),  # C_k mod 4
        ("has_residue", _PER_LAG),  # 1 once that is known
        # Working space of the bounds.
        ("gap", _PER_LAG),
        ("least", _PER_LAG),  # l_k
        ("term_factors", (np.int64, LONGEST)),
        ("term_sets", (np.int64, LONGEST)),
        ("coefficients", (np.int32, 1 << QUARTIC_DECISIONS)),
    ],
    align=True,
)


def require_within_reach(problem: Problem) -> None:
    longest = LONGEST if problem.skew else LONGEST - 1
    if problem.n > longest:
        raise BadInput(f"{problem} is too long: the scalar tree reaches {problem.kind} {longest}")
