"""The cost of a pair, as every kernel reads it. The verifier calls the `Cost` itself."""

import math
from typing import Any

import numpy as np

from mmotbench.arrays import Floats
from mmotbench.costs import Cost, Coulomb
from mmotbench.kernels.compile import KernelCost, Matrix, helper


def kernel_cost(cost: Cost, points: Floats) -> KernelCost:
    """The squared softening."""
    assert isinstance(cost, Coulomb)
    return cost.softening**2


@helper
def repulsion(x: float, y: float, z: float, cost: KernelCost) -> float:
    """Between two electrons that are (x, y, z) apart. Infinite where they may not meet."""
    return 1.0 / math.sqrt(x * x + y * y + z * z + cost)


@helper
def tangent(square: float, cost: KernelCost) -> tuple[float, float]:
    """The repulsion at this squared distance, and its force divided by the distance."""
    value = 1.0 / math.sqrt(square + cost)
    return value, value * value * value


@helper
def repulsion_between(points: Matrix, first: Any, second: Any, cost: KernelCost) -> float:
    """Of two sites. `points` has three columns."""
    x, y = points[first, 0] - points[second, 0], points[first, 1] - points[second, 1]
    return repulsion(x, y, points[first, 2] - points[second, 2], cost)


@helper
def repulsion_on_a_line(x: float) -> float:
    """The plain Coulomb repulsion for y = z = 0, which needs no square root."""
    return 1.0 / abs(x)


@helper
def single_repulsion(x: Any, y: Any, z: Any, cost: KernelCost) -> Any:
    """`repulsion` in single precision, which Python's 1.0 would widen."""
    return np.float32(1) / np.sqrt(x * x + y * y + z * z + np.float32(cost))
