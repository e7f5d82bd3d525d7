"""The optimum and the SCE potential that a solution is scored against."""

from dataclasses import dataclass

import numpy as np

from mmotbench.arrays import Floats
from mmotbench.problems.comotion import comotion_solution, why_no_closed_form
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.kinds import Problem
from mmotbench.problems.network_simplex import optimal_transport
from mmotbench.problems.two_marginal import SquaredDistances, TwoMarginalProblem
from mmotbench.scoring.measures import measure

_LARGEST_SIMPLEX = 4000


@dataclass(frozen=True)
class Reference:
    objective: float
    """The optimum of the full linear program, which can be below that of problem (5.4)."""
    potential: Floats
    """At the sites that have mass, with minimum 0. Empty for a two-marginal problem."""

    def err_obj(self, objective: float) -> float:
        return abs(objective - self.objective) / abs(self.objective)


def reference(problem: Problem) -> Reference | None:
    """None where no optimum is known."""
    if isinstance(problem, TwoMarginalProblem):
        optimum = _transport_optimum(problem)
        return Reference(optimum, np.empty(0)) if optimum else None
    if not isinstance(problem, CoulombProblem) or why_no_closed_form(problem):
        return None
    occupied = problem.without_empty_sites()
    solution = comotion_solution(occupied)
    assert solution.potential is not None
    return Reference(measure(occupied, solution.plan).objective, solution.potential)


def _transport_optimum(problem: TwoMarginalProblem) -> float | None:
    """On a line the monotone plan is optimal. Elsewhere, the network simplex while it is quick."""
    costs = problem.costs
    if isinstance(costs, SquaredDistances) and costs.sources.shape[1] == 1:
        orders = np.argsort(costs.sources[:, 0]), np.argsort(costs.targets[:, 0])
        ends = np.cumsum(problem.row_masses[orders[0]]), np.cumsum(problem.col_masses[orders[1]])
        cuts = np.union1d(0.0, np.concatenate(ends))
        rows, cols = (
            order.take(end.searchsorted(cuts[:-1], side="right"), mode="clip")
            for order, end in zip(orders, ends, strict=True)
        )
        return float(np.diff(cuts) @ costs[rows, cols])
    if problem.n_sites > _LARGEST_SIMPLEX:
        return None
    matrix = problem.cost_matrix()
    return float(
        np.vdot(optimal_transport(problem.row_masses, problem.col_masses, matrix)[0], matrix)
    )
