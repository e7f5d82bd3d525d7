"""S-KLALM, Algorithm 4 of Hu et al.: KLALM on one sample of entries, drawn in iteration t̂."""

import math

from mmotbench.solvers.blocks.driver import block_solver
from mmotbench.solvers.blocks.live import LOG_LIVE
from mmotbench.solvers.blocks.options import SampledKlalmOptions
from mmotbench.solvers.blocks.plans import LogPlan
from mmotbench.solvers.blocks.sampling import sample_entries, sample_product
from mmotbench.solvers.klalm import Klalm


class SampledKlalm(Klalm):
    options: SampledKlalmOptions

    def step(self, block: int, iteration: int) -> float:
        """From t̂ on, the kernel is Φ̂ = Φ / p* of (3.18) on the sample."""
        if iteration == self.options.sampling_iteration:
            sample = sample_entries(self, block)
            logs, boost = self.log_plans[block].logs[sample.positions], -sample.log_probabilities
            sampled = LogPlan(sample.entries, logs, boost)
            if self.options.divide == "once":
                sampled = LogPlan(sample.entries, logs + boost)
            if self.options.spare_entries and not self.plans[block].pattern.is_full:
                lightest = min(masses.min() for masses in self.objective.marginals(block))
                sampled = sampled.widened(
                    sample_product(self, block), math.log(lightest) + LOG_LIVE
                )
            self.log_plans[block] = sampled
        return super().step(block, iteration)

    def settle(self, iterations: int, final: bool) -> int:
        # The sample is drawn from whole plans, and it replaces them: no stretch may span t̂.
        since_sampling = iterations - self.options.sampling_iteration
        if since_sampling == 1:
            self.objective.forget_dense()
            standing = iterations
        else:
            standing = super().settle(iterations, final or since_sampling == 0)
        if self.live and standing == iterations and since_sampling in (0, 1):
            self.live.restart(iterations)
        return standing


SOLVER = block_solver(
    "Algorithm 4 of Hu et al.: KLALM on one sample of entries",
    SampledKlalm,
    SampledKlalmOptions,
    dense_arrays=(4, 6),
)
