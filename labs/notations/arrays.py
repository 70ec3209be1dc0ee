"""NumPy's arrays and `.npy` files, with the spins on the last axis."""

import io

import numpy as np

from labs.batches import Spins, to_signs
from labs.errors import BadInput
from labs.notations.forms import check_length


def texts_of(data: bytes) -> list[str]:
    try:
        array = np.load(io.BytesIO(data), allow_pickle=False)
        if array.dtype.kind not in "biuf":
            return array.astype(str).ravel().tolist()
    except Exception:  # numpy's parser of headers raises many kinds
        raise BadInput("this .npy file is damaged, or holds objects: save an array of integers") from None
    return to_signs(spins_of(np.atleast_1d(array.squeeze())))


def spins_of(array: np.ndarray) -> Spins:
    """From numbers that are all spins or all bits."""
    check_length(array.shape[-1])
    up = array == 1
    if not ((up | (array == -1)).all() or (up | (array == 0)).all()):
        raise BadInput("an array must hold only spins (1 and -1) or only bits (1 and 0)")
    return np.where(up, np.int8(1), np.int8(-1))
