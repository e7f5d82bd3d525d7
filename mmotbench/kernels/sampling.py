"""Poisson sampling of a plan's entries, equations (3.8) and (3.9) of Hu et al."""

import numpy as np
from numba import uint64

from mmotbench.arrays import Floats, Indices
from mmotbench.kernels.compile import Columns, Positions, Vector, kernel


@kernel
def poisson_sample(
    starts: Positions,
    columns: Columns,
    plan: Vector,
    plan_share: float,
    row_share: Vector,
    col_share: Vector,
    rng: np.random.Generator,
) -> tuple[Indices, Floats]:
    """Keep each entry, independently, with the probability min(1, p).

    p is the sum of two parts: `plan_share` spread in proportion to the plan, and
    row_share ⊗ col_share. Returns the positions of the kept entries and their probabilities.

    One random number serves each kept entry: the next is the first at which the probability of
    having kept none falls to that number.
    """
    positions = np.empty(len(plan), dtype=np.int64)
    probabilities = np.empty(len(plan))
    factor = plan_share / plan.sum()
    count = uint64(0)
    none_kept, threshold = 1.0, rng.random()
    for row in range(len(row_share)):
        for entry in range(uint64(starts[row]), uint64(starts[row + 1])):
            probability = factor * plan[entry] + row_share[row] * col_share[columns[entry]]
            none_kept *= 1.0 - probability
            if none_kept <= threshold:
                positions[count], probabilities[count] = entry, min(probability, 1.0)
                count += uint64(1)
                none_kept, threshold = 1.0, rng.random()
    return positions[:count].copy(), probabilities[:count].copy()
