"""The Coulomb repulsion, as every kernel has it. The verifier has a formula of its own."""

import math
from typing import Any

import numpy as np

from mmotbench.kernels.compile import Matrix, helper


@helper
def repulsion(x: float, y: float, z: float, softening_squared: float) -> float:
    """Between two electrons that are (x, y, z) apart. Infinite at 0 without softening."""
    return 1.0 / math.sqrt(x * x + y * y + z * z + softening_squared)


@helper
def repulsion_between(points: Matrix, first: Any, second: Any, softening: float) -> float:
    """Of two sites. `points` has three columns."""
    x, y = points[first, 0] - points[second, 0], points[first, 1] - points[second, 1]
    return repulsion(x, y, points[first, 2] - points[second, 2], softening * softening)


@helper
def repulsion_on_a_line(x: float) -> float:
    """The same for y = z = 0 and no softening, which needs no square root."""
    return 1.0 / abs(x)


@helper
def single_repulsion(x: Any, y: Any, z: Any, softening_squared: Any) -> Any:
    """The same in single precision, which Python's 1.0 would widen."""
    return np.float32(1) / np.sqrt(x * x + y * y + z * z + softening_squared)
