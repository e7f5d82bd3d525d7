"""KLALM, Algorithm 3 of Hu et al.: proximal steps in the Kullback–Leibler divergence."""

import copy
from collections import Counter
from collections.abc import Callable

import numpy as np

from mmotbench.problems.solution import Solution
from mmotbench.solvers.blocks.driver import Method, block_solver
from mmotbench.solvers.blocks.live import LiveEntries
from mmotbench.solvers.blocks.monge import MongeObjective
from mmotbench.solvers.blocks.objective import Objective
from mmotbench.solvers.blocks.options import KlalmOptions
from mmotbench.solvers.blocks.plans import LogPlan, distance
from mmotbench.solvers.blocks.start import Iterate
from mmotbench.solvers.blocks.subproblem import adaptive_weight, sinkhorn
from mmotbench.solvers.interface import Replica

_LOG_UNDERFLOW = -745.13  # exp of anything less is 0 in double precision


class Klalm(Method):
    """Keeps the plans' logarithms: an entry that underflowed could never come back."""

    def __init__(
        self,
        objective: Objective,
        start: Iterate,
        options: KlalmOptions,
        rng: np.random.Generator,
    ) -> None:
        super().__init__(objective, start, options, rng)
        self.log_plans = [LogPlan.of(plan) for plan in self.plans]
        self.live = None
        # Rebuilding dropped entries needs an affine gradient, which only (5.4) is known to have.
        tuned = options.live_entries and options.arithmetic == "log"
        if tuned and isinstance(objective, MongeObjective):
            self.live = LiveEntries(self, objective, self.log_plans)

    def step(self, block: int, iteration: int) -> float:
        """Scale Φ = exp(−C_i / μ) ⊙ X of (3.16) to the marginals."""
        if self.live:
            self.live.unpack()
        old, log_plan = self.plans[block], self.log_plans[block]
        entries = log_plan.pattern
        gradient = (self.live or self.objective).gradient(block, self.plans, entries)
        proximal_weight = adaptive_weight(self, block, entries, gradient)

        log_kernel = np.multiply(gradient, -1 / proximal_weight, out=gradient)
        log_kernel += log_plan.logs
        if log_plan.boost is not None:
            log_kernel += log_plan.boost
        if self.options.arithmetic == "plain":
            log_kernel[log_kernel < _LOG_UNDERFLOW] = -np.inf
        scaled = sinkhorn(self, block, entries, log_kernel, proximal_weight)

        self.plans[block] = scaled.plan
        self.log_plans[block] = LogPlan(entries, scaled.logs, log_plan.boost)
        if self.live:
            self.live.record(block, proximal_weight, scaled)
        return distance(old, scaled.plan, self.objective.marginals(block)[0])

    def iterate(self, iteration: int, first: int = 0) -> float:
        # A packed stretch knows only this package's steps, and not those of a user's subclass.
        known = type(self).step.__module__.startswith(f"{__package__}.")
        done, change = self.live.iterate() if self.live and known and not first else (first, 0.0)
        return change + super().iterate(iteration, done)

    def replica(self) -> Replica | None:
        return self._in_dense_mode if self.live and not self.live.in_first_stretch else None

    def _in_dense_mode(self) -> Callable[[], int]:
        assert self.live is not None
        assert isinstance(self.objective, MongeObjective)
        dense = copy.copy(self)
        dense.live, dense.counts = None, Counter()
        dense.objective = MongeObjective(self.objective.problem, self.options)
        iteration, dense.log_plans, dense.duals = self.live.last_whole()
        dense.plans = [whole.plan() for whole in dense.log_plans]

        def advance() -> int:
            dense.iterate(iteration)  # always this one, so that S-KLALM's copy draws no sample
            return 1

        advance()  # builds the costs, which a whole run does only once
        return advance

    def solution(self) -> Solution:
        if self.live and self.live.packed:
            return self.objective.solution(*self.live.packed.snapshot())
        return super().solution()

    def settle(self, iterations: int, final: bool) -> int:
        return self.live.settle(iterations, final) if self.live else iterations


SOLVER = block_solver(
    "Algorithm 3 of Hu et al.: KL-proximal steps", Klalm, KlalmOptions, dense_arrays=(9, 6)
)
