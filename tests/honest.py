"""Honest proofs made by plain enumeration, and dishonest certificates made from them."""

import json
from dataclasses import replace
from itertools import pairwise

from labs.certificates import certificate
from labs.engines import space_for
from labs.problem import Problem
from labs.proof import Proof, SearchedRange, Witness, block_size, blocks_of
from tests import naive

ORDINARY = Problem("ordinary", 14)  # nine optimal classes, of energy 19
SKEW = Problem("skew", 25)


def proof(problem=ORDINARY, engine="tree", edges=None, bound=None):
    """What a search of the ranges between `edges` finds, with one optimum as its incumbent."""
    space, optimum = space_for(problem, engine), naive.optimum(problem.kind, problem.n)
    edges, bound = edges or (0, space.size), optimum if bound is None else bound
    finds = {
        s for s in naive.classes(problem.kind, problem.n, bound) if edges[0] <= space.owner(s) < edges[-1]
    }
    incumbent = min(naive.classes(problem.kind, problem.n, optimum))
    ranges = tuple(SearchedRange(a, b, bound, 10 * (b - a), (b - a) / 4) for a, b in pairwise(edges))
    listed = tuple(sorted({*finds, incumbent}))
    return Proof(
        problem, engine, space.numbering, space.size, ranges, listed, "local search", ("a CPU",), ("labs",)
    )


def witness(size, start, stop, run="a", bound=19):
    """Of a search that takes ten nodes for each position."""
    width = block_size(size)
    blocks = blocks_of(size, range(start, stop))
    counts = tuple(10 * (min(stop, (block + 1) * width) - max(start, block * width)) for block in blocks)
    return Witness(start, stop, bound, "plain", run, counts)


def witnessed(honest, run):
    made = tuple(witness(honest.size, r.start, r.stop, run, r.bound) for r in honest.ranges)
    return replace(honest, witnesses=made)


def written(path, honest=None):
    certificate.write(honest or proof(), path)
    return path


def edit(path, change):
    document = json.loads(path.read_text())
    change(document)
    path.write_text(json.dumps(document))
    return path


def forge(path, change):
    """Edit a certificate and mend its checksum, so that only arithmetic can tell."""
    edited = certificate.load(edit(path, change))
    path.write_text(certificate.dumps(replace(edited, sha256=certificate.checksum(edited))))
    return path
