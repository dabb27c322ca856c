"""Arrays of real numbers, from whatever a user gives."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Vector: TypeAlias = NDArray[np.float64]


def numbers(value: Any, name: str) -> Vector:
    """`value` as an array of floats. NumPy alone would read None as NaN, and drop an imaginary part."""
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O":
            return np.array([float(each) for each in array.flat]).reshape(array.shape)
        return array.astype(np.float64, casting="same_kind", copy=False)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must consist of real numbers: {error}") from None
