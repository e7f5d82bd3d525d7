"""Two electrons in a density of the radius, by Seidl's closed forms."""

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.special import ellipk, erf


def hooke(r):
    r = np.maximum(r, 1e-6)
    inner = np.sqrt(np.pi / 2) * (7 / 4 + r**2 / 4 + (r + 1 / r) * erf(r / 2**0.5))
    return np.exp(-(r**2) / 2) * (inner + np.exp(-(r**2) / 2))


# Each with the radius beyond which it has no mass to speak of.
SPHERES = {
    "gaussian": (lambda r: np.exp(-(r**2)), 7),
    "exponential": (lambda r: np.exp(-2 * r), 16),
    "hooke": (hooke, 9),
    "shoulder": (lambda r: (1 + 2 * r**2) * np.exp(-2 * r), 18),
    "two scales": (lambda r: np.exp(-2 * r) + 4 * np.exp(-6 * r), 16),
}


class Pair:
    def __init__(self, shape, reach, dimension=3):
        self.dimension, self.radii = dimension, np.linspace(0, reach, 400_001)[1:]
        self.shells = self.radii ** (dimension - 1) * shape(self.radii)
        self.shells /= np.trapezoid(self.shells, self.radii)
        self.inside = cumulative_trapezoid(self.shells, self.radii, initial=0)

    def quantiles(self, count):
        return np.interp((np.arange(count) + 0.5) / count, self.inside, self.radii)

    def partner(self, r):
        return np.interp(1 - np.interp(r, self.radii, self.inside), self.inside, self.radii)

    def energy(self):
        r = self.quantiles(200_000)
        return (1 / (r + r[::-1])).mean()

    def potential(self, r):
        forces = (self.radii + self.partner(self.radii)) ** -2.0
        work = cumulative_trapezoid(forces, self.radii, initial=0)
        return np.interp(r, self.radii, work[-1] - work + 1 / self.radii[-1])

    def w_prime(self):
        r = self.quantiles(200_000)
        f, shells = r[::-1], np.interp(r, self.radii, self.shells)
        slope = shells / shells[::-1]  # of the partner's radius, without its sign
        across = np.sqrt((r**2 + f**2) / (r * f * (r + f) ** 3))
        along = np.sqrt(2 * (1 + slope**2) / (slope * (r + f) ** 3))
        return ((self.dimension - 1) * across + along).mean() / 4

    def hartree_potential(self, r):
        others = self.quantiles(20_000)
        if self.dimension == 3:
            return 2 * (1 / np.maximum(r[:, None], others)).mean(axis=1)
        total = r[:, None] + others
        return 4 / np.pi * (ellipk(4 * r[:, None] * others / total**2) / total).mean(axis=1)

    def sample(self, count):
        """Points that are spread like the mass."""
        ways = np.random.default_rng(0).normal(size=(count, self.dimension))
        return self.quantiles(count)[:, None] * ways / np.linalg.norm(ways, axis=1)[:, None]
