"""RBCD₀, Algorithm 1 of Xie, Wang and Zhang: working sets of uniformly random entries."""

from mmotbench.solvers.xie.descent import Descent, DescentOptions, descent_solver


class Rbcd(Descent):
    def step(self, iteration: int) -> float:
        # The paper's l is at least rank(A) + 1, the number of rows and columns.
        count = min(max(self.side**2, sum(self.plan.shape)), self.plan.size)
        return self.improve_entries(self.rng.choice(self.plan.size, count, False, shuffle=False))


SOLVER = descent_solver("Algorithm 1 of Xie et al.: random entries", Rbcd, DescentOptions)
