"""POT's network simplex: on the whole of a two-marginal problem, and otherwise as `bcg`."""

import dataclasses

import numpy as np

from mmotbench.problems.solution import Solution
from mmotbench.problems.two_marginal import TwoMarginalProblem
from mmotbench.solvers.hu import bcg
from mmotbench.solvers.interface import Monitor, Outcome, Solver, Status
from mmotbench.solvers.options import Options
from mmotbench.transport.network_simplex import optimal_transport


def _solve(
    problem: TwoMarginalProblem, options: Options, rng: np.random.Generator, monitor: Monitor
) -> Outcome:
    plan, _, _ = optimal_transport(problem.row_masses, problem.col_masses, problem.cost_matrix())
    return Outcome(Solution.of_matrix(plan), Status.CONVERGED, "Its duals prove the plan optimal.")


SOLVER = dataclasses.replace(bcg.SOLVER, summary="Another name for bcg")
TWO_MARGINAL = Solver(
    summary="POT's network simplex on the whole problem",
    options=Options,
    solve=_solve,
    memory=lambda problem, options: 80.0 * np.prod(problem.shapes),
    longest_step=lambda problem, options: 7e-7 * np.prod(problem.shapes),  # it has only one
    kinds=(TwoMarginalProblem,),
)
