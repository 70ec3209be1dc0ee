"""Searches one support after another. See docs/math/fold-skew.md, "The search"."""

from typing import NamedTuple

from labs.engines.fold_skew.circle import EVEN_PLACES
from labs.engines.fold_skew.images import IMAGES, Images, preferences
from labs.engines.fold_skew.lists import Draft, Lists, Terms, fill
from labs.engines.fold_skew.scan import Columns, Hits, Rows, charge, collect, lay_out, prefetch_lightest, scan
from labs.engines.fold_skew.unfold import MOST_WAITING, STRIP, Pairs, describe, first_test, later_tests
from labs.vector.jit import as_int64, inlined, lean_kernel
from labs.vector.lanes import count_bits, item
from labs.vector.memory import Array

HELD, RESUME, SPENT = range(3)
"""The fields of `Workspace.state`: the even support whose rows are laid out, or −1; how many strips of a
paused support are done; and this call's effort."""
# Effort only decides when to return. Its unit is the first test of a pair.
_SUPPORT_EFFORT, _ENTRY_EFFORT, _SECOND_TEST_EFFORT, _THIRD_TEST_EFFORT = 50, 5, 2, 200


class Stage(NamedTuple):
    start: int
    """Its first position."""
    even_supports: Array
    leaders: Array
    odd: Lists
    columns: Columns


class Workspace(NamedTuple):
    terms: Terms
    images: Images
    draft: Draft
    even: Lists
    rows: Rows
    hits: Hits
    pairs: Pairs
    state: Array


@lean_kernel
def search(
    work: Workspace, stage: Stage, bound: int, effort: int, start: int, stop: int, counts: Array, block: int
) -> tuple[int, bool]:
    terms, images, draft, even, rows, _, pairs, state = work
    state[SPENT] = 0
    for position in range(start, stop):
        index, k = divmod(position - stage.start, len(stage.leaders))
        if state[HELD] != stage.even_supports[index]:
            state[HELD] = stage.even_supports[index]
            fill(terms, draft, even, as_int64(0), state[HELD], as_int64(EVEN_PLACES))
            lay_out(even, rows)
            state[SPENT] += _ENTRY_EFFORT * even.starts[2]
        prefetch_lightest(stage.columns, min(k + 1, len(stage.leaders) - 1))

        support = state[HELD] | stage.leaders[k]
        c_h = (even.masses[0] + stage.odd.masses[2 * k] - even.masses[1] - stage.odd.masses[2 * k + 1]) // 4
        preferred, twice, once, paid = _charges(images.preferences, terms.h, support)
        budget = (bound - images.epsilon - c_h * c_h) // 2 - paid
        if _list_hits(work, stage, k, (preferred, twice, once), budget):
            counts[position // block] += _unfold(work, stage.odd, support, budget, bound, effort)
        if state[RESUME]:
            return position, True
        counts[position // block] += 1
        state[SPENT] += _SUPPORT_EFFORT
        if state[SPENT] > effort or pairs.candidate_count[0]:
            return position + 1, False
    return stop, False


@inlined
def _charges(tables: Array, h: int, support: int) -> tuple[int, int, int, int]:
    """The preferred pattern, the places at which two lags or one prefer it, and what every pattern pays."""
    first, second = preferences(tables, support)
    inner = ((1 << h) - 2) & EVEN_PLACES
    return first, inner & ~(first ^ second), 1 << h & EVEN_PLACES, 4 * count_bits(inner & (first ^ second))


@inlined
def _list_hits(work: Workspace, stage: Stage, k: int, charges: tuple[int, int, int], budget: int) -> bool:
    """List the patterns of each part that have a partner in the other, and return whether there are any.

    Find the least cost of the smaller part, then list the larger, and then the smaller.
    """
    (preferred, twice, once), even, odd, hits, least = charges, work.even, stage.odd, work.hits, 0
    in_p, in_q = even.places[0] | odd.places[2 * k], even.places[1] | odd.places[2 * k + 1]
    part = int(count_bits(in_p) < count_bits(in_q))
    # Turn −1 only takes a floor for the larger part from its loads.
    for turn in range(-1, 3):
        odd_list, limit = 2 * k + part, budget - least
        # κ⁴/3 + 2 x_0 y_0. Loads and costs are whole, so it may be rounded down.
        allowance = work.terms.ceiling + item(even.masses, part) * item(odd.masses, odd_list) // 8
        lightest_column = item(odd.loads, item(odd.starts, odd_list))
        least = max(item(even.loads, item(even.starts, part)) + lightest_column - allowance, 0)
        if turn >= 0 and least <= limit:
            if turn < 2:
                places, heaviest = item(even.places, part), limit + allowance - lightest_column
                charge(work.rows, part, heaviest, preferred, twice & places, once & places)
            marks, least, tiles = scan(work.rows, stage.columns, odd_list, allowance, limit, turn == 0, hits)
            collect(marks, odd, limit, part, hits)
            work.state[SPENT] += tiles + _ENTRY_EFFORT * hits.counts[part]
        if least > limit:
            return False
        part = 1 - part
    return True


@inlined
def _unfold(work: Workspace, odd: Lists, support: int, budget: int, bound: int, effort: int) -> int:
    """Go on from the strip at which the support was paused, if it was. Return the nodes."""
    _, images, _, even, _, hits, pairs, state = work
    part = int(hits.counts[1] < hits.counts[0])
    strips = -(-hits.counts[1 - part] // STRIP)
    done, each_group = state[RESUME], hits.counts[part] * strips
    nodes = spent = waiting = as_int64(0)
    for group in range(done // each_group, -(-images.multipliers // IMAGES)):
        describe(images, group, support, even, odd, hits, pairs)
        hit, strip = divmod(done - group * each_group, strips)
        while hit < hits.counts[part]:
            task = part, hit, strip * STRIP
            joined, waiting = first_test(images, group, hits, pairs, budget, task, waiting)
            nodes, spent, done = nodes + (0 if group else joined), spent + joined + 1, done + 1
            hit, strip = (hit, strip + 1) if strip + 1 < strips else (hit + 1, 0)
            if waiting >= MOST_WAITING or hit == hits.counts[part] or spent > effort:
                firsts, seconds = later_tests(images, group, support, hits, pairs, waiting, budget, bound)
                nodes, waiting = nodes + firsts + seconds, as_int64(0)
                spent += _SECOND_TEST_EFFORT * firsts + _THIRD_TEST_EFFORT * seconds
                if spent > effort:
                    state[RESUME] = done
                    return nodes
    state[RESUME], state[SPENT] = 0, state[SPENT] + spent
    return nodes
