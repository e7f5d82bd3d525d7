"""The energies of configurations."""

import numpy as np

from mmotbench.arrays import Floats
from mmotbench.kernels.compile import Matrix, Tuples, kernel
from mmotbench.kernels.repulsion import repulsion_between


@kernel
def pool_energies(configurations: Tuples, points: Matrix, softening: float) -> Floats:
    energies = np.zeros(len(configurations))
    for row in range(len(configurations)):
        for i in range(configurations.shape[1]):
            for j in range(i):
                first, second = configurations[row, i], configurations[row, j]
                energies[row] += repulsion_between(points, first, second, softening)
    return energies
