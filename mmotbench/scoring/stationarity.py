"""The stationarity residual R of (4.1) in Hu et al., by one exact transport problem a block."""

import numpy as np

from mmotbench.errors import InputError
from mmotbench.problems.blocks import BlockProblem, monge_problem
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.kinds import Problem
from mmotbench.problems.network_simplex import optimal_transport
from mmotbench.problems.solution import Solution
from mmotbench.scoring.measures import dense_plans


def stationarity_residual(problem: Problem, solution: Solution, penalty: float = 1.0) -> float:
    """R = Σ_i max_T ⟨∇_i f(X), X_i − T⟩, which is zero exactly at the feasible KKT points.

    A Coulomb problem is read as (5.4) with β = `penalty`. It needs dense plans.
    """
    plans = dense_plans(problem, solution.plan)
    if isinstance(problem, CoulombProblem):
        occupied = np.ix_(problem.masses > 0, problem.masses > 0)
        plans = [plan[occupied] for plan in plans]
        problem = monge_problem(problem.without_empty_sites(), penalty)
    if not isinstance(problem, BlockProblem):
        raise InputError("A two-marginal problem is linear, so R is its gap. Read err_obj.")
    residual = 0.0
    for block, (plan, marginals) in enumerate(zip(plans, problem.marginals, strict=True)):
        gradient = np.asarray(problem.gradient(plans, block), dtype=float)
        best, _, _ = optimal_transport(*marginals, gradient)
        residual += float(np.vdot(gradient, plan - best))
    return residual
