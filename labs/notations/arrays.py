"""NumPy's arrays and `.npy` files, with the spins on the last axis. Nothing is ever unpickled."""

import io
import math

import numpy as np

from labs.batches import Spins
from labs.errors import BadInput
from labs.notations.forms import check_length
from labs.notations.reading import Field, Record


def records_of(data: bytes) -> list[Record]:
    return [Record(0, [Field("", text, True)]) for text in texts_of(data)]


def texts_of(data: bytes) -> list[str]:
    array = _array(data)
    if array.dtype.kind in "SU":
        texts = array.ravel().tolist()
        return [text.decode(errors="replace") if isinstance(text, bytes) else text for text in texts]
    spins = spins_of(np.atleast_1d(array.squeeze()))
    signs = np.where(spins > 0, np.uint8(ord("+")), np.uint8(ord("-"))).reshape(-1, spins.shape[-1])
    return [row.tobytes().decode() for row in signs]


def spins_of(array: np.ndarray) -> Spins:
    """From numbers that are all spins or all bits."""
    check_length(array.shape[-1])
    up = array == 1
    if not ((up | (array == -1)).all() or (up | (array == 0)).all()):
        raise BadInput("an array must hold only spins (1 and -1) or only bits (1 and 0)")
    return np.where(up, np.int8(1), np.int8(-1))


def _array(data: bytes) -> np.ndarray:
    """`np.load` would first allocate whatever size the header claims."""
    file = io.BytesIO(data)
    try:
        is_first_version = np.lib.format.read_magic(file) == (1, 0)
        read_header = (
            np.lib.format.read_array_header_1_0 if is_first_version else np.lib.format.read_array_header_2_0
        )
        shape, by_columns, dtype = read_header(file)
        if dtype.kind in "biufSU":
            values = np.frombuffer(data, dtype, math.prod(shape), file.tell())
            return values.reshape(shape, order="F" if by_columns else "C")
    except Exception:  # numpy's parser of headers raises many kinds
        raise BadInput("this .npy file is cut short or damaged") from None
    raise BadInput(f"this .npy file holds values of type {dtype!s:.40}: save an array of integers")
