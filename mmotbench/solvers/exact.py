"""The closed-form optimum in one dimension."""

import numpy as np

from mmotbench.problems.comotion import comotion_solution, why_no_closed_form
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.solvers.interface import Monitor, Outcome, Solver, Status
from mmotbench.solvers.options import Options


def _solve(
    problem: CoulombProblem, options: Options, rng: np.random.Generator, monitor: Monitor
) -> Outcome:
    return Outcome(comotion_solution(problem), Status.CONVERGED, "The closed-form optimum.")


SOLVER = Solver(
    summary="The closed-form optimum in 1D, with the reference SCE potential",
    options=Options,
    solve=_solve,
    memory=lambda problem, options: 48 * problem.n_sites * problem.electrons,
    objection=why_no_closed_form,
)
