"""The best plan and the best proven dual so far, on the problem's own sites."""

import itertools

import numpy as np

from mmotbench.arrays import Floats, Indices
from mmotbench.bounds.feasible import round_configurations
from mmotbench.bounds.lower import LowerBound
from mmotbench.bounds.tree import Tree, in_space
from mmotbench.kernels.compile import CostTable, KernelCost
from mmotbench.kernels.energies import pool_energies
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.solution import Configurations, Solution
from mmotbench.solvers.multiscale.pool import Pool


class Bracket:
    def __init__(self, problem: CoulombProblem, tree: Tree, lower: LowerBound) -> None:
        self._problem, self._order = problem, tree.order
        self.places = np.argsort(tree.order)
        self.upper, self.lower = np.inf, lower

    def offer_plan(self, pool: Pool, negligible: float) -> None:
        problem = self._problem
        plan = round_configurations(problem, self.plan_of(pool, negligible))
        energy = plan.weights @ self._energies(plan.sites, pool.level.kernel_cost)
        if energy < self.upper:
            self.upper, self._plan = float(energy), plan
            self._potential = pool.potential()[self.places]

    def _energies(self, sites: Indices, cost: KernelCost) -> Floats:
        points = in_space(self._problem.points)
        if not isinstance(cost, CostTable):
            return pool_energies(sites.astype(np.uint32), points, cost)
        energies = np.zeros(len(sites))  # by the cost itself, as the verifier will
        for first, second in itertools.combinations(sites.T, 2):
            energies += self._problem.cost(np.linalg.norm(points[first] - points[second], axis=1))
        return energies

    def plan_of(self, pool: Pool, negligible: float = 0.0) -> Configurations:
        used = pool.weights > negligible / len(pool.weights)
        return Configurations(self._order[pool.columns.sites[used]], pool.weights[used])

    def gap_to(self, bound: float) -> float:
        return 1 - bound / self.upper if self.upper else 0.0  # no cost is negative

    @property
    def gap(self) -> float:
        return self.gap_to(self.lower.value)

    def solution(self) -> Solution:
        witness = self.lower.witness
        return Solution(
            configurations=self._plan.sites,
            weights=self._plan.weights,
            potential=self._potential - self._potential.min(),
            dual=self.lower.dual,
            pair_vectors=witness.vectors if witness else None,
            pair_offsets=witness.offsets if witness else None,
        )
