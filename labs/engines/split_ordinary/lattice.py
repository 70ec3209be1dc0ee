"""What the residues of the even lags imply, for the low lag 2k and the high lag 2(n − k) together.

If x of the k products in b_n−k are negative, then b_n−k = k − 2x, and b_k ≡ n − k − 2x (mod 4).
"""

from labs.engines.split_ordinary.forms import Forms, at, v_spins
from labs.vector.jit import inlined
from labs.vector.lanes import minimum, nearest
from labs.vector.values import Vector


@inlined
def residual(forms: Forms, lag: int) -> Vector:
    """C_2j − λ_j when all of v is +1."""
    return at(forms.a, lag) + (v_spins(forms) - lag) - at(forms.multipliers, lag)


@inlined
def modulo_four(x: Vector) -> Vector:
    """The number of least size that is x modulo 4."""
    return x - 4 * nearest(x * 0.25)


@inlined
def gap(forms: Forms, k: int) -> Vector:
    """D_k, the least that the squares of both lags can add up to. If 2k = n, they are one lag."""
    low, high = residual(forms, k), residual(forms, v_spins(forms) - k)
    least = minimum(_squares(low, high), _squares(low - 2, high - 2))
    return least * (0.5 if 2 * k == v_spins(forms) else 1.0)


@inlined
def _squares(low: Vector, high: Vector) -> Vector:
    return modulo_four(low) * modulo_four(low) + modulo_four(high) * modulo_four(high)
