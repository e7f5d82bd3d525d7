"""Scoring the plans of a general problem (1.1), which has no known optimum."""

from dataclasses import replace

import numpy as np

from mmotbench.problems.blocks import BlockProblem
from mmotbench.problems.solution import PlanForm, Solution
from mmotbench.scoring.measures import Measures, dense_plans
from mmotbench.scoring.score import Score
from mmotbench.scoring.scorer import Scorer
from mmotbench.scoring.stationarity import stationarity_residual


class BlockScorer(Scorer[BlockProblem]):
    def measure(self, plan: PlanForm) -> Measures:
        plans = dense_plans(self.problem, plan)
        errors = [
            np.abs(matrix.sum(axis=axis) - masses).sum() / masses.sum()
            for matrix, marginals in zip(plans, self.problem.marginals, strict=True)
            for axis, masses in zip((1, 0), marginals, strict=True)
        ]
        return Measures(float(self.problem.objective(plans)), float(max(errors)))

    def with_errors(self, score: Score, solution: Solution) -> Score:
        return replace(score, residual=stationarity_residual(self.problem, solution))
