"""Electrons that are free to move, and smooth probes 1 / √(|r − centre|² + width²).

A column of `probes` is a centre and a squared width. A row of `points` is an electron, and
`electrons` rows in a row are a configuration.
"""

import numpy as np

from mmotbench.arrays import Floats
from mmotbench.kernels.compile import Matrix, Vector, helper, kernel
from mmotbench.kernels.repulsion import tangent


@helper
def _probe(x: float, y: float, z: float, width_squared: float) -> float:
    """Good to 1e-14: one Newton step from single precision is faster than a root in double."""
    square = x * x + y * y + z * z + width_squared
    rough = np.float64(np.float32(1) / np.sqrt(np.float32(square)))
    return rough * (1.5 - 0.5 * square * rough * rough)


@kernel
def probe_sums(points: Matrix, probes: Matrix) -> Floats:
    sums = np.zeros(probes.shape[1])
    for row in range(len(points)):
        x, y, z = points[row, 0], points[row, 1], points[row, 2]
        for k in range(len(sums)):
            sums[k] += _probe(x - probes[0, k], y - probes[1, k], z - probes[2, k], probes[3, k])
    return sums


@kernel
def probe_field(points: Matrix, probes: Matrix, charges: Vector) -> tuple[Floats, Floats]:
    """The value and the gradient of Σ charge · probe at each point."""
    values, gradients = np.empty(len(points)), np.empty((len(points), 3))
    for row in range(len(points)):
        x, y, z = points[row, 0], points[row, 1], points[row, 2]
        value = along_x = along_y = along_z = 0.0
        for k in range(len(charges)):
            dx, dy, dz = x - probes[0, k], y - probes[1, k], z - probes[2, k]
            probe = _probe(dx, dy, dz, probes[3, k])
            slope = charges[k] * probe * probe * probe
            value += charges[k] * probe
            along_x, along_y, along_z = (
                along_x - slope * dx,
                along_y - slope * dy,
                along_z - slope * dz,
            )
        values[row] = value
        gradients[row, 0], gradients[row, 1], gradients[row, 2] = along_x, along_y, along_z
    return values, gradients


@kernel
def free_repulsions(points: Matrix, electrons: int) -> tuple[Floats, Floats, Floats]:
    """Each configuration's energy, and each electron's gradient and stiffness, Σ distance⁻³."""
    energies = np.zeros(len(points) // electrons)
    gradients, stiffness = np.zeros((len(points), 3)), np.zeros(len(points))
    for i in range(len(points)):
        for j in range(i - i % electrons, i):
            apart = (
                points[i, 0] - points[j, 0],
                points[i, 1] - points[j, 1],
                points[i, 2] - points[j, 2],
            )
            energy, push = tangent(apart[0] ** 2 + apart[1] ** 2 + apart[2] ** 2, 0.0)
            energies[i // electrons] += energy
            stiffness[i] += push
            stiffness[j] += push
            for axis in range(3):
                gradients[i, axis] -= push * apart[axis]
                gradients[j, axis] += push * apart[axis]
    return energies, gradients, stiffness
