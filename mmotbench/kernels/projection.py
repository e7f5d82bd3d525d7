"""The dense scan of the Euclidean projection onto a transport polytope."""

import numpy as np

from mmotbench.arrays import Indices
from mmotbench.kernels.compile import Matrix, Vector, kernel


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
