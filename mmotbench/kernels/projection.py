"""The inner loops of the Euclidean projection onto a transport polytope."""

import numpy as np
from numba import uint64

from mmotbench.arrays import Floats, Indices
from mmotbench.kernels.compile import Matrix, Sites, Vector, kernel


@kernel
def positive_entries(matrix: Matrix, row_shift: Vector, col_shift: Vector) -> Indices:
    """The flat positions at which matrix + row_shift ⊕ col_shift is positive."""
    n_rows, n_cols = matrix.shape
    keys = np.empty(matrix.size, dtype=np.int64)
    count = 0
    for row in range(n_rows):
        for col in range(n_cols):
            if matrix[row, col] + col_shift[col] > -row_shift[row]:
                keys[count] = row * n_cols + col
                count += 1
    return keys[:count].copy()


@kernel
def conjugate_gradients(
    ends: Sites, diagonal: Vector, target: Vector, tolerance: float, max_steps: int
) -> tuple[Floats, bool]:
    """Solve (diagonal + the adjacency of the edges `ends`) x = target, and say if it converged."""
    solution, residual, image = np.zeros(len(target)), target.copy(), np.empty(len(target))
    direction = residual / diagonal
    size = first_size = (residual * direction).sum()
    for _ in range(max_steps):
        if size <= tolerance**2 * first_size:
            return solution, True
        for line in range(len(target)):
            image[line] = diagonal[line] * direction[line]
        for edge in range(ends.shape[1]):
            row, col = uint64(ends[0, edge]), uint64(ends[1, edge])
            image[row] += direction[col]
            image[col] += direction[row]
        curvature, earlier = 0.0, size
        for line in range(len(target)):
            curvature += direction[line] * image[line]
        size = 0.0
        for line in range(len(target)):
            solution[line] += earlier / curvature * direction[line]
            residual[line] -= earlier / curvature * image[line]
            image[line] = residual[line] / diagonal[line]
            size += residual[line] * image[line]
        for line in range(len(target)):
            direction[line] = image[line] + size / earlier * direction[line]
    return solution, False
