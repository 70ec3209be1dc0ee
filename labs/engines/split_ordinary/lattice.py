"""The least that the low lag 2k and the high lag 2(n − k) add together, whatever v is.

    D_k = min over x = 0, 1 of ⟨R_{n−k} − 2x⟩² + ⟨R_k − 2x⟩²,    R_j = a_j + n − j − λ_j

⟨t⟩ is the distance from t to a multiple of 4. See docs/math/split-ordinary.md, "Pairs of even lags".
If x of the k products in b_{n−k} are negative, then b_{n−k} = k − 2x, and b_k ≡ n − k − 2x (mod 4).
So both lags are fixed modulo 4 by the parity of x. λ is a multiple of 1/8, so all of this is exact in floats.
"""

from labs.engines.split_ordinary.forms import Forms, at, v_spins
from labs.vector.jit import inlined
from labs.vector.lanes import minimum, nearest
from labs.vector.values import Vector


@inlined
def residual(forms: Forms, lag: int) -> Vector:
    """R_j, which is C_2j − λ_j when all of v is +1."""
    return at(forms.u_autocorrelation, lag) + (v_spins(forms) - lag) - at(forms.multipliers, lag)


@inlined
def modulo_four(x: Vector) -> Vector:
    """The number of least size that is x modulo 4. Its size is ⟨x⟩."""
    return x - 4 * nearest(x * 0.25)


@inlined
def pair_floor(forms: Forms, k: int) -> Vector:
    """D_k. If 2k = n, the two are one lag, which must count once."""
    low, high = residual(forms, k), residual(forms, v_spins(forms) - k)
    least = minimum(_squares(low, high), _squares(low - 2, high - 2))
    return least * (0.5 if 2 * k == v_spins(forms) else 1.0)


@inlined
def _squares(low: Vector, high: Vector) -> Vector:
    return modulo_four(low) * modulo_four(low) + modulo_four(high) * modulo_four(high)
