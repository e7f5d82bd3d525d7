"""Limited-memory BFGS, in any precision. SciPy's own steps would cost more than our gradients."""

from collections import deque
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[Any]

_MEMORY = 8
_SHORTEST_STEP = 1e-5


def descent(
    evaluate: Callable[[Vector], tuple[float, Vector]], point: Vector, length: float = 0.1
) -> Iterator[Vector]:
    """The best point after each evaluation, until rounding hides any gain.

    `evaluate` gives a value and its gradient, and `length` scales the first step.
    """
    value, gradient = evaluate(point)
    history: deque[tuple[Vector, Vector, float]] = deque(maxlen=_MEMORY)
    while True:
        direction = _direction(gradient, history, length)
        slope, step = float(np.vdot(gradient, direction)), 1.0
        while True:
            if not (slope < 0 and step > _SHORTEST_STEP):
                return
            moved = step * direction
            tried = point + moved
            tried_value, tried_gradient = evaluate(tried)
            if (rise := tried_value - value) <= 1e-4 * step * slope:
                break
            yield point
            parabolas_least = -slope * step / (2 * (rise - step * slope))
            step *= min(0.5, parabolas_least) if parabolas_least > 0.1 else 0.1
        change = tried_gradient - gradient
        if (curvature := float(np.vdot(moved, change))) > 0:
            history.append((moved, change, curvature))
            length = curvature / float(np.vdot(change, change))
        else:  # the function is concave along this step, so longer ones pay
            length *= 2
        point, value, gradient = tried, tried_value, tried_gradient
        yield point


def _direction(
    gradient: Vector, history: deque[tuple[Vector, Vector, float]], length: float
) -> Vector:
    direction, shares = -gradient, []
    for moved, change, curvature in reversed(history):
        shares.append(float(np.vdot(moved, direction)) / curvature)
        direction -= shares[-1] * change
    direction *= length
    for (moved, change, curvature), share in zip(history, reversed(shares), strict=True):
        direction += (share - float(np.vdot(change, direction)) / curvature) * moved
    return direction
