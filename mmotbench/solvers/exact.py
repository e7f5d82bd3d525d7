"""The closed-form optimum in one dimension."""

import numpy as np

from mmotbench.problems.comotion import comotion_solution
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.solvers.interface import Monitor, Outcome, Solver, Status
from mmotbench.solvers.options import Options


def _solve(
    problem: CoulombProblem, options: Options, rng: np.random.Generator, monitor: Monitor
) -> Outcome:
    return Outcome(comotion_solution(problem), Status.CONVERGED, "The closed-form optimum.")


def _objection(problem: CoulombProblem) -> str | None:
    return None if problem.dimension == 1 else "the closed form holds only in one dimension"


SOLVER = Solver(
    summary="The closed-form optimum in 1D, with the reference SCE potential",
    options=Options,
    solve=_solve,
    memory=lambda problem, options: 48 * problem.n_sites * problem.electrons,
    objection=_objection,
)
