"""Users' arrays, checked and copied."""

import numpy as np
from numpy.typing import ArrayLike

from mmotbench.arrays import Floats
from mmotbench.errors import InputError


def real_array(name: str, values: ArrayLike) -> Floats:
    try:
        return np.asarray(values).astype(np.float64, order="C", casting="same_kind")
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be a rectangular array of real numbers.") from error
