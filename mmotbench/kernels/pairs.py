"""The pair bound's constraints, b_i·b_j + a_i + a_j ≤ repulsion, a tile of pairs at a time.

A tile's sites are the columns of an array whose rows are x, y, z and, where needed, the occupancy.
"""

import numpy as np

from mmotbench.kernels.compile import KernelCost, Matrix, Output, Singles, kernel
from mmotbench.kernels.repulsion import repulsion, single_repulsion


@kernel
def pair_pressures(
    sums: Singles,
    multipliers: Singles,
    firsts: Singles,
    seconds: Singles,
    cost: KernelCost,
    penalty: float,
) -> tuple[float, float]:
    """Replace the left sides in `sums` by max(multiplier + penalty · violation, 0).

    Returns the sum of their squares, and the share that is positive, both weighted by occupancy.
    """
    squares, pressed = 0.0, 0.0
    zero, rate = np.float32(0), np.float32(penalty)
    xs, ys, zs, weights = seconds[0], seconds[1], seconds[2], seconds[3]
    for i in range(len(sums)):
        x, y, z = firsts[0, i], firsts[1, i], firsts[2, i]
        row, before, row_squares, row_pressed = sums[i], multipliers[i], zero, zero
        for j in range(len(row)):
            most = single_repulsion(x - xs[j], y - ys[j], z - zs[j], cost)
            pressure = before[j] + rate * (row[j] - most)
            pressure = pressure if pressure > zero else zero
            row[j] = pressure
            row_squares += weights[j] * pressure * pressure
            row_pressed += weights[j] if pressure > zero else zero
        squares += firsts[3, i] * np.float64(row_squares)
        pressed += firsts[3, i] * np.float64(row_pressed)
    return squares, pressed


@kernel
def tighten_offsets(
    products: Matrix, first: int, sites: Matrix, cost: float, share: float, offsets: Output
) -> None:
    """Move each offset from `first` on, in turn, by a share of its way to the most that it can be.

    `products` has those sites' b_i·b_j. A share of 1 leaves none of their constraints violated.
    `cost` is Coulomb's squared softening.
    """
    xs, ys, zs = sites[0], sites[1], sites[2]
    room = np.empty(len(offsets))
    for place in range(len(products)):
        i, row = first + place, products[place]
        for j in range(len(row)):
            pair = repulsion(xs[i] - xs[j], ys[i] - ys[j], zs[i] - zs[j], cost)
            room[j] = pair - row[j] - offsets[j]
        room[i] = (room[i] + offsets[i]) / 2
        most = np.inf
        for j in range(len(room)):
            most = room[j] if room[j] < most else most
        offsets[i] += share * (most - offsets[i])
