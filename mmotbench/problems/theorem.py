"""Theorems 1 and 2 of Hu et al. for problem (5.4): their step (4.2), and their bounds."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from mmotbench.problems.coulomb import CoulombProblem


@dataclass(frozen=True)
class Theorem:
    """The theorem's constants. Its lower bound on f is 0, as no term of (5.4) is negative."""

    n_blocks: int  # N
    radius: float  # d̄
    lipschitz: float  # L
    entropy: float  # h̄
    least_share: float  # w

    @classmethod
    def of(cls, problem: CoulombProblem, penalty: float) -> Self:
        masses, n_blocks = problem.masses, problem.electrons - 1
        # The June slides' Lemma 1, times √(N − 1) for the sum over the other blocks.
        per_block = (
            np.linalg.norm(problem.costs_apart(), 2) + problem.collision_costs(penalty).max()
        )
        return cls(
            n_blocks=n_blocks,
            radius=math.sqrt(len(masses)) * masses.max(),
            lipschitz=math.sqrt(max(n_blocks - 1, 1)) * float(per_block) / masses.min(),
            entropy=1 - 2 * float(masses @ np.log(masses)),
            least_share=float(masses.min() / np.sqrt(masses).sum() ** 2),
        )

    def step(self, first_value: float, iterations: int) -> float:
        """α for f(X⁰) and t_max. The theorem holds where it is at most 1."""
        scale = 2 * self.lipschitz * self.n_blocks * (2 * math.sqrt(self.n_blocks) + 1)
        return math.sqrt(first_value / (scale * iterations)) / self.radius

    def bound(self, first_value: float, iterations: int, regularization: float) -> float:
        """On the mean of R over the iterates 0 to t_max − 1."""
        descent = math.sqrt(self.lipschitz * first_value / iterations)
        floor = self.n_blocks * regularization * self.entropy
        return 2 * self.radius * (2 * self.n_blocks + 1) * descent + floor

    def sampled_bound(
        self,
        first_value: float,
        iterations: int,
        regularization: float,
        samples: int,
        interpolation: float,
    ) -> float:
        """No more than (4.4) of Theorem 2, whatever its free constants: ι = 0, and no last term."""
        rarest = (1 - interpolation) * self.least_share * samples
        sampling = self.radius * math.sqrt(samples) * math.log(1 / rarest)
        more = self.n_blocks * regularization * (self.entropy + sampling)
        return self.bound(first_value, iterations, regularization) + more
