"""Annealing a plan of equal weights, by exchanges that keep its marginal."""

import math

import numpy as np

from mmotbench.arrays import Floats
from mmotbench.kernels.compile import Counts, KernelCost, Matrix, Positions, Tuples, helper, kernel
from mmotbench.kernels.repulsion import single_repulsion

_AWAY = 1e15  # where an electron repels nothing


@helper
def _change(positions: Floats, source: Floats, target: Floats, cost: KernelCost) -> float:
    """Of an electron's repulsion from those at `positions`, were it to move."""
    total = np.float32(0)
    for other in range(positions.shape[1]):
        x, y, z = positions[0, other], positions[1, other], positions[2, other]
        total += single_repulsion(x - target[0], y - target[1], z - target[2], cost)
        total -= single_repulsion(x - source[0], y - source[1], z - source[2], cost)
    return total  # type: ignore[return-value]


@kernel
def exchange_electrons(
    holders: Counts,
    starts: Positions,
    points: Matrix,
    electrons: int,
    cost: KernelCost,
    pairs: Tuples,
    temperature: float,
    rng: np.random.Generator,
) -> None:
    """For each of the `pairs` of sites, share out their electrons anew, as many to each as before.

    Site i has the electrons `holders[starts[i] : starts[i + 1]]`, and electron k is of the
    configuration k // N. Those go to the second site that gain most by it, give or take the noise
    of the `temperature`. Lengths must be of order 1.
    """
    sites = points.astype(np.float32)
    width = (electrons + 15) // 16 * 16  # whole vector registers
    positions = np.full((len(holders) // electrons, 3, width), _AWAY, dtype=np.float32)
    for site in range(len(sites)):
        for electron in holders[starts[site] : starts[site + 1]]:
            for axis in range(3):
                positions[electron // electrons, axis, electron % electrons] = sites[site, axis]

    for pair in range(len(pairs)):
        first, second = pairs[pair, 0], pairs[pair, 1]
        staying = holders[starts[first] : starts[first + 1]]
        going = holders[starts[second] : starts[second + 1]]
        both = np.concatenate((staying, going))
        changes = np.empty(len(both))
        for place, electron in enumerate(both):
            own, column = positions[electron // electrons], electron % electrons
            was, own[0, column] = own[0, column], _AWAY
            chance = rng.random() + 1e-300
            noise = temperature * math.log(chance / (1 - chance))
            changes[place] = _change(own, sites[first], sites[second], cost) + noise
            own[0, column] = was
        order = np.argsort(changes)
        for rank, place in enumerate(order):
            electron = both[place]
            if rank < len(going):
                going[rank], site = electron, second
            else:
                staying[rank - len(going)], site = electron, first
            for axis in range(3):
                positions[electron // electrons, axis, electron % electrons] = sites[site, axis]
