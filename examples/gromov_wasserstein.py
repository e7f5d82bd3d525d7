"""Gromov–Wasserstein as problem (1.1): match two shapes that live in different spaces.

Minimise Σ (A[i, k] − B[j, l])² T[i, j] T[k, l] over the plans T, where A and B hold the distances
within each shape. Run it with `python examples/gromov_wasserstein.py`.
"""

import numpy as np
from scipy.spatial.distance import cdist

import mmotbench

METHODS = ("bcg", "palm", "eralm", "s-eralm", "klalm", "s-klalm")


def gromov_wasserstein(first: np.ndarray, second: np.ndarray) -> mmotbench.BlockProblem:
    """From two symmetric matrices of distances, with uniform masses."""
    rows, cols = np.full(len(first), 1 / len(first)), np.full(len(second), 1 / len(second))
    constant = np.add.outer(first**2 @ rows, second**2 @ cols)

    def objective(plans: list[np.ndarray]) -> float:
        return np.vdot(constant - 2 * first @ plans[0] @ second, plans[0])

    def gradient(plans: list[np.ndarray], block: int) -> np.ndarray:
        return constant - 4 * first @ plans[0] @ second

    def sampled_gradient(plans: list, block: int, i: np.ndarray, j: np.ndarray) -> np.ndarray:
        return constant[i, j] - 4 * np.einsum("ek,ek->e", first[i], (plans[0] @ second).T[j])

    return mmotbench.BlockProblem(
        [(rows, cols)], objective, gradient, sampled_gradient, name="gromov-wasserstein"
    )


def spirals() -> tuple[np.ndarray, np.ndarray]:
    """The distances within a spiral of 60 points in the plane, and one of 80 in space."""
    s, t = np.linspace(1, 8, 60), np.linspace(1, 8, 80)
    flat = np.column_stack([s * np.cos(s), s * np.sin(s)])
    lifted = np.column_stack([t * np.sin(t), t / 2, t * np.cos(t)])
    return cdist(flat, flat), cdist(lifted, lifted)


if __name__ == "__main__":
    problem = gromov_wasserstein(*spirals())
    print(f"{'method':<9}{'status':<17}{'objective':>10}{'residual R':>12}{'marginal error':>16}")
    for method in METHODS:
        result = mmotbench.solve(problem, method, max_iterations=2000)
        print(
            f"{method:<9}{result.status:<17}{result.objective:>10.4f}{result.residual:>12.1e}"
            f"{result.marginal_error:>16.1e}"
        )
