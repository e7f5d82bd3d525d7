"""The optimum and the SCE potential that a solution is scored against."""

from dataclasses import dataclass

from mmotbench.arrays import Floats
from mmotbench.problems.comotion import comotion_solution
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.kinds import Problem
from mmotbench.scoring.measures import measure


@dataclass(frozen=True)
class Reference:
    objective: float
    """The optimum of the full linear program, which can be below that of problem (5.4)."""
    potential: Floats
    """At the sites that have mass, with minimum 0."""

    def err_obj(self, objective: float) -> float:
        return abs(objective - self.objective) / self.objective


def reference(problem: Problem) -> Reference | None:
    """The closed form in one dimension. Elsewhere none is known."""
    if not isinstance(problem, CoulombProblem) or problem.dimension != 1:
        return None
    occupied = problem.without_empty_sites()
    optimum = comotion_solution(occupied)
    assert optimum.potential is not None
    return Reference(measure(occupied, optimum.plan).objective, optimum.potential)
