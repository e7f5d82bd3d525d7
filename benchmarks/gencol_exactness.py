"""How often GenCol finds the optimum of the full linear program on small random 2D problems."""

import itertools

import numpy as np
from scipy.optimize import linprog

import mmotbench

PROBLEMS, SITES = 100, 16


def _optimum(problem: mmotbench.CoulombProblem, configurations: np.ndarray) -> float:
    positions = problem.points[configurations]
    first, second = np.triu_indices(problem.electrons, 1)
    costs = (1 / np.linalg.norm(positions[:, first] - positions[:, second], axis=2)).sum(axis=1)
    shares = (configurations[:, :, None] == np.arange(SITES)).mean(axis=1)
    return linprog(costs, A_eq=shares.T, b_eq=problem.masses, method="highs-ds").fun


def share_optimal(electrons: int) -> float:
    every_configuration = np.array(list(itertools.combinations(range(SITES), electrons)))
    optimal = 0
    for seed in range(PROBLEMS):
        rng = np.random.default_rng(seed)
        problem = mmotbench.CoulombProblem(rng.random((SITES, 2)), 1 + rng.random(SITES), electrons)
        optimum = _optimum(problem, every_configuration)
        optimal += mmotbench.solve(problem, "gencol", seed).objective < optimum * (1 + 1e-9)
    return optimal / PROBLEMS


def track_share_missed(electrons: int) -> float:
    return 1 - share_optimal(electrons)


track_share_missed.params = [2, 3, 4]
track_share_missed.param_names = ["electrons"]
track_share_missed.unit = "share of problems"

if __name__ == "__main__":
    for electrons in track_share_missed.params:
        print(f"{electrons} electrons: optimal on {share_optimal(electrons):.0%} of the problems")
