"""What "Error analysis" in docs/math/split-ordinary.md assumes or concludes of a batch of roots.

The debug mode checks each batch, one lane at a time and in doubles.
"""

import numpy as np

from labs.engines.split_ordinary.forms import COLUMNS, LEAST_PIVOT_SQUARE, ROOTS, Forms, slot_at, slots
from labs.engines.split_ordinary.multipliers import GRID, LARGEST_MULTIPLIER
from labs.engines.split_ordinary.rounding import ROUNDOFF
from labs.engines.split_ordinary.walk import LIMIT, LOW_SQUARES, Walk, last_level, term_index
from labs.vector.jit import subroutine

_LARGEST_LOW_SQUARE, _LARGEST_LIMIT = 412, 12_000


@subroutine
def check_batch(forms: Forms, walk: Walk) -> None:
    for lane in range(ROOTS):
        _check_exact_parts(forms, lane)
        _check_factoring(forms, lane)
        _check_words(walk, lane)


@subroutine
def _check_exact_parts(forms: Forms, lane: int) -> None:
    u, spins = forms.u[COLUMNS:], forms.length // 2
    for lag in range(slots(forms)):
        a, multiplier = 0.0, forms.multipliers[lag, lane]
        for j in range(spins - lag):
            a += u[j, lane] * u[j + lag, lane]
        assert forms.u_autocorrelation[lag, lane] == a, "a is not exact"
        assert (multiplier * GRID) % 1 == 0 and abs(multiplier) <= LARGEST_MULTIPLIER, "λ is off its grid"
    for index in range(2 * slots(forms) - 1):
        h, m = 0.0, index - 1
        for j in range(max(0, m - spins + 1), min(m + 1, spins)):
            h += u[j, lane] * u[m - j, lane]
        assert forms.u_convolution[index, lane] == h, "h is not exact"


@subroutine
def _check_factoring(forms: Forms, lane: int) -> None:
    """Σ_{i≠j} |A − FᵀF|_ij ≤ (n + 3) n ε S."""
    n, error, squares = slots(forms), 0.0, 0.0
    for i in range(1, n):
        pivot = np.float64(forms.pivots[i, lane])
        assert pivot * pivot >= LEAST_PIVOT_SQUARE, "a pivot is too small"
        squares += pivot * pivot
        for j in range(i):
            lag, index_sum = abs(slot_at(forms, i) - slot_at(forms, j)), slot_at(forms, i) + slot_at(forms, j)
            exact = forms.u_autocorrelation[lag, lane] + forms.multipliers[lag, lane]
            product = pivot * forms.rows[i, j, lane]
            for deeper in range(i + 1, n):
                product += np.float64(forms.rows[deeper, i, lane]) * forms.rows[deeper, j, lane]
            error += 2 * abs(exact + forms.u_convolution[index_sum, lane] - product)
            squares += np.float64(forms.rows[i, j, lane]) ** 2
    assert error <= (n + 3) * n * ROUNDOFF * squares, "the factors are further from A than the margin allows"


@subroutine
def _check_words(walk: Walk, lane: int) -> None:
    assert walk.slopes[lane] > 0 and walk.slopes[lane] % (2 * GRID) == 0, "the scale is off its grid"
    for level in range(1, last_level(walk) + 1):
        above, limit = (
            walk.terms[term_index(level - 1, LIMIT, lane)],
            walk.terms[term_index(level, LIMIT, lane)],
        )
        assert above <= limit < _LARGEST_LIMIT, "a balance could wrap"
        for odd in range(2):
            square = walk.terms[term_index(level, LOW_SQUARES + odd, lane)]
            assert 0 <= square <= _LARGEST_LOW_SQUARE, "a sum could overflow"
