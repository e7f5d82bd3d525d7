"""The outer loop of Algorithm 1 in Hu et al.: step towards the solution of a subproblem."""

from abc import abstractmethod

import numpy as np

from mmotbench.arrays import Floats, Indices
from mmotbench.kernels.entries import blend
from mmotbench.solvers.blocks.driver import Iterate, Method
from mmotbench.solvers.blocks.objective import MongeObjective
from mmotbench.solvers.blocks.options import StepOptions
from mmotbench.solvers.blocks.plans import Pattern, Plan, distance


class Averaging(Method):
    """X ← (1 − α) X + α X̃. The average fills up, so the plans are dense."""

    options: StepOptions
    fills_up = True

    def __init__(
        self,
        objective: MongeObjective,
        start: Iterate,
        options: StepOptions,
        rng: np.random.Generator,
    ) -> None:
        super().__init__(objective, start, options, rng)
        for block, plan in enumerate(self.plans):
            if not plan.pattern.is_full:
                self.plans[block] = plan.on(Pattern.full(plan.pattern.shape))

    @abstractmethod
    def target(self, block: int) -> tuple[Indices | None, Floats]:
        """X̃: its positions in the flattened plan (None for all), and its values there."""

    def step(self, block: int, iteration: int) -> float:
        old, step = self.plans[block], self.options.step(iteration)
        positions, target = self.target(block)
        if positions is None:
            values = (1 - step) * old.values + step * target
        else:
            values = blend(old.values, positions, target, step)
        self.plans[block] = Plan(old.pattern, values)
        return distance(old, self.plans[block], self.objective.marginals(block)[0])
