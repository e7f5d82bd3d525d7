"""S-KLALM, Algorithm 4 of Hu et al.: KLALM on one sample of entries, drawn in iteration t̂."""

import math

import numpy as np

from mmotbench.solvers.hu.driver import block_solver
from mmotbench.solvers.hu.klalm import Klalm
from mmotbench.solvers.hu.live.stretches import on_live_entries
from mmotbench.solvers.hu.objective import Objective
from mmotbench.solvers.hu.options import SampledKlalmOptions
from mmotbench.solvers.hu.plans import LOG_LIVE, LogPlan
from mmotbench.solvers.hu.sampling import sample_entries, sample_product
from mmotbench.solvers.hu.start import Iterate


class SampledKlalm(Klalm):
    options: SampledKlalmOptions

    def __init__(
        self,
        objective: Objective,
        start: Iterate,
        options: SampledKlalmOptions,
        rng: np.random.Generator,
    ) -> None:
        super().__init__(objective, start, options, rng)
        self.sampling_iteration = options.sampling_iteration

    def step(self, block: int, iteration: int) -> float:
        if iteration != self.sampling_iteration:
            return super().step(block, iteration)
        self.log_plans[block] = self._sampled(block)
        change = super().step(block, iteration)
        if block == len(self.plans) - 1:
            self.objective.forget_dense()
        return change

    def _sampled(self, block: int) -> LogPlan:
        """From t̂ on, the kernel is Φ̂ = Φ / p* of (3.18) on the sample."""
        sample = sample_entries(self, block)
        logs, boost = self.log_plans[block].logs[sample.positions], -sample.log_probabilities
        if self.options.divide == "always":
            sampled = LogPlan(sample.entries, logs, boost)
        else:
            sampled = LogPlan(sample.entries, logs + boost)
        if self.options.spare_entries and not self.plans[block].pattern.is_full:
            lightest = min(masses.min() for masses in self.objective.marginals(block))
            return sampled.widened(sample_product(self, block), math.log(lightest) + LOG_LIVE)
        return sampled


SOLVER = block_solver(
    "Algorithm 4 of Hu et al.: KLALM on one sample of entries",
    SampledKlalm,
    SampledKlalmOptions,
    dense_arrays=(4, 6),
    accelerate=on_live_entries,
)
