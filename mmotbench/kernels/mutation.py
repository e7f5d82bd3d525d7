"""GenCol's mutations and their pricing (Friesecke, Schulz and Vögler, section 5.3)."""

import math

import numpy as np

from mmotbench.arrays import Floats
from mmotbench.kernels.compile import Matrix, Positions, Sites, Vector, helper, kernel


@helper
def _repulsion(points: Matrix, first: int, second: int, softening: float) -> float:
    """Infinite for a collision without softening."""
    square = softening * softening
    for axis in range(points.shape[1]):
        square += (points[first, axis] - points[second, axis]) ** 2
    return 1.0 / math.sqrt(square)


@kernel
def energies(configurations: Sites, points: Matrix, softening: float) -> Floats:
    totals = np.zeros(len(configurations))
    for index, sites in enumerate(configurations):
        for i in range(len(sites)):
            for j in range(i):
                totals[index] += _repulsion(points, sites[i], sites[j], softening)
    return totals


@helper
def _gain(
    sites: Positions, electron: int, target: int, dual: Vector, points: Matrix, softening: float
) -> float:
    """Of moving one electron of an active column, whose own gain is zero."""
    origin = sites[electron]
    gain = dual[target] - dual[origin]
    for other in range(len(sites)):
        if other != electron:
            gain += _repulsion(points, origin, sites[other], softening)
            gain -= _repulsion(points, target, sites[other], softening)
    return gain


@kernel
def sample_child(
    parents: Sites,
    dual: Vector,
    points: Matrix,
    softening: float,
    neighbour_starts: Positions,
    neighbours: Positions,
    least_gain: float,
    max_samples: int,
    rng: np.random.Generator,
) -> tuple[int, int, int, int]:
    """Move a random electron of a random parent to a random neighbour, until that gains.

    Returns the parent (−1 if no sample gained), the electron, its new site, and the samples taken.
    """
    for sample in range(1, max_samples + 1):
        parent, electron = int(rng.random() * len(parents)), int(rng.random() * parents.shape[1])
        first, last = neighbour_starts[parents[parent, electron] :][:2]
        target = neighbours[first + int(rng.random() * (last - first))]
        if _gain(parents[parent], electron, target, dual, points, softening) > least_gain:
            return parent, electron, target, sample
    return -1, 0, 0, max_samples


@kernel
def best_gain(
    parents: Sites,
    dual: Vector,
    points: Matrix,
    softening: float,
    neighbour_starts: Positions,
    neighbours: Positions,
) -> float:
    """Over every mutation of every parent."""
    best = -np.inf
    for sites in parents:
        for electron, origin in enumerate(sites):
            for target in neighbours[neighbour_starts[origin] : neighbour_starts[origin + 1]]:
                best = max(best, _gain(sites, electron, target, dual, points, softening))
    return best
