"""Kohn–Sham for four electrons in a quantum wire, with the SCE functional on a plain grid.

In a weak trap the density gets one peak for each electron, though no symmetry is broken.
"""

import numpy as np
from scipy.linalg import eigh_tridiagonal

import mmotbench

ELECTRONS = 4

for length in (1, 25):  # of the trap, in bohr
    x, step = np.linspace(-5 * length, 5 * length, 601, retstep=True)
    trap = (4 / length**2) ** 2 * x**2 / 2
    functional = mmotbench.Functional(ELECTRONS, cost="wire:0.1")
    potential, hopping = np.zeros_like(x), np.full(len(x) - 1, -0.5 / step**2)
    for _ in range(2000):
        levels, orbitals = eigh_tridiagonal(
            1 / step**2 + trap + potential,
            hopping,
            select="i",
            select_range=(0, ELECTRONS // 2 - 1),
        )
        density = 2 * (orbitals**2).sum(axis=1) / step
        density = (density + density[::-1]) / 2  # or rounding would tip it to one side
        repulsion, following = functional(x, step, density)
        if step * density @ np.abs(following - potential) < 1e-4 * repulsion:
            break
        potential += 0.02 * (following - potential)
    else:
        print("The loop has not converged.")
    energy = 2 * levels.sum() - step * density @ potential + repulsion
    inner = density[1:-1]
    peaks = ((inner > density[:-2]) & (inner >= density[2:]) & (inner > density.max() / 10)).sum()
    print(f"length {length}: energy {energy:.5f} hartree, and {peaks} peaks")
