"""How often GenCol finds the optimum of the full linear program on small random 2D problems."""

import itertools

import numpy as np

import mmotbench
from mmotbench.kernels.compile import load_kernels
from mmotbench.solvers.columns.master import Master

PROBLEMS, SITES = 100, 16


def share_optimal(electrons: int) -> float:
    load_kernels()
    every_configuration = np.array(list(itertools.combinations(range(SITES), electrons)))
    optimal = 0
    for seed in range(PROBLEMS):
        rng = np.random.default_rng(seed)
        problem = mmotbench.CoulombProblem(rng.random((SITES, 2)), 1 + rng.random(SITES), electrons)
        whole = Master(problem, every_configuration, problem.masses)
        whole.solve()
        optimal += mmotbench.solve(problem, "gencol", seed).objective < whole.objective * (1 + 1e-9)
    return optimal / PROBLEMS


def track_share_missed(electrons: int) -> float:
    return 1 - share_optimal(electrons)


track_share_missed.params = [2, 3, 4]
track_share_missed.param_names = ["electrons"]
track_share_missed.unit = "share of problems"

if __name__ == "__main__":
    for electrons in track_share_missed.params:
        print(f"{electrons} electrons: optimal on {share_optimal(electrons):.0%} of the problems")
