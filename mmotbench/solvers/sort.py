"""The floor that a method must beat: the sites in a row along x, with the electrons 1/N apart."""

import numpy as np

from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.solution import Solution
from mmotbench.problems.spacing import evenly_spaced
from mmotbench.solvers.interface import Monitor, Outcome, Solver, Status
from mmotbench.solvers.options import Options


def _solve(
    problem: CoulombProblem, options: Options, rng: np.random.Generator, monitor: Monitor
) -> Outcome:
    order = np.lexsort(problem.points.T[::-1])
    spacing = evenly_spaced(problem, order)
    plan = Solution(configurations=order[spacing.ranks], weights=spacing.weights)
    return Outcome(plan, Status.CONVERGED, "The electrons are evenly spaced along x.")


SOLVER = Solver(
    summary="A baseline: the electrons 1/N apart in cumulative mass along x",
    options=Options,
    solve=_solve,
    memory=lambda problem, options: 32 * problem.n_sites * problem.electrons,
    memory_power=lambda problem: 1,
)
