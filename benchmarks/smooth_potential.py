"""The smooth potential and W′∞ against closed forms: `python benchmarks/smooth_potential.py`."""

import sys
from pathlib import Path

import numpy as np

import mmotbench

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.two_electrons import SPHERES, Pair


def errors(name: str, dimension: int = 3, size: int | None = None) -> dict[str, float]:
    """Relative ones. Those of the potential are over its value at the centre."""
    shape, reach = SPHERES[name]
    exact, radii = Pair(shape, reach, dimension), np.linspace(0, reach, 2001)
    if dimension == 3:
        problem = mmotbench.from_radial(radii, shape(radii), electrons=2, size=size)
    else:
        box = [(-reach, reach)] * 2
        problem = mmotbench.from_function(
            lambda x: shape(np.hypot(*x.T)), box, electrons=2, size=size
        )
    found, points = mmotbench.extrapolate(problem), exact.sample(300)
    r, height, held = np.linalg.norm(points, axis=1), exact.potential(0), found.held_at(points)
    misses = (found.potential(points) - exact.potential(r)) / height
    repulsion, hartree = 1 / (r + exact.partner(r)), exact.hartree_potential(r)

    def mean_size(values: np.ndarray) -> float:
        return float(np.sqrt(np.mean(values**2)))

    return {
        "U": (found.energy - found.w_infinity) / hartree.mean() - 1,
        "W′∞": found.w_prime_infinity / exact.w_prime() - 1,
        "its bar": found.w_prime_error / exact.w_prime(),
        "potential": misses.std(),
        "its constant": misses.mean(),
        "their bar": found.potential_error / height,
        "r·v at 100": np.abs(100 * found.potential(100 * points / r[:, None]) - 1).max(),
        "energy density": mean_size(2 * held.energy_density / (repulsion - hartree) - 1),
        "response": mean_size(held.response_potential - exact.potential(r) + repulsion) / height,
    }


if __name__ == "__main__":
    for dimension in (3, 2):
        for name in SPHERES:
            figures = ", ".join(
                f"{key} {size:.1e}" for key, size in errors(name, dimension).items()
            )
            print(f"{name} in {dimension}D: {figures}", flush=True)
