"""A run's figures against its iterations and its time."""

import math
from typing import Any, Literal

from mmotbench.errors import unknown
from mmotbench.problems.blocks import monge_problem
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.kinds import Problem
from mmotbench.problems.solution import Solution
from mmotbench.scoring.measures import dense_plans, measure
from mmotbench.scoring.reference import reference
from mmotbench.scoring.stationarity import stationarity_residual

TraceKind = bool | Literal["residual"]

_GROWTH = 1.2  # from one kept iteration to the next


class Trace:
    """The objective and err_obj, at iterations that grow geometrically."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.points: list[dict[str, Any]] = []
        self._reference = reference(problem)
        self._iteration, self._finished = 0, False

    def wants(self, iteration: int) -> bool:
        self._iteration = iteration
        self._forget_from(iteration)  # it is being redone
        return self._due(iteration) and iteration > 0

    def _forget_from(self, iteration: int) -> None:
        while self.points and self.points[-1]["iteration"] >= iteration:
            self.points.pop()

    def _due(self, iteration: int) -> bool:
        return not self.points or iteration >= _GROWTH * self.points[-1]["iteration"]

    def add(self, iteration: int, cpu_seconds: float, solution: Solution) -> None:
        objective = measure(self.problem, solution.plan).objective
        finite = math.isfinite(objective)
        self.points.append(
            {
                "iteration": iteration,
                "cpu_seconds": cpu_seconds,
                "objective": objective if finite else None,
                "err_obj": self._reference.err_obj(objective)
                if self._reference and finite
                else None,
            }
        )

    def finish(self, cpu_seconds: float, solution: Solution) -> None:
        """End with the returned plan."""
        self._finished = True
        self._forget_from(self._iteration)
        self.add(self._iteration, cpu_seconds, solution)


class ResidualTrace(Trace):
    """Also R of (4.1), its mean over all earlier iterates, and the penalised objective f."""

    def __init__(self, problem: Problem, penalty: float) -> None:
        super().__init__(problem)
        self._blocks = (
            monge_problem(problem, penalty) if isinstance(problem, CoulombProblem) else problem
        )
        self._sums = [0.0]  # of R over the iterates before each

    def wants(self, iteration: int) -> bool:
        super().wants(iteration)
        return True

    def add(self, iteration: int, cpu_seconds: float, solution: Solution) -> None:
        plans = dense_plans(self.problem, solution.plan)
        residual = stationarity_residual(self._blocks, solution)
        self._sums[iteration + 1 :] = [self._sums[iteration] + residual]
        if self._due(iteration) or self._finished:
            super().add(iteration, cpu_seconds, solution)
            self.points[-1] |= {
                "penalised_objective": self._blocks.objective(plans),
                "residual": residual,
                "mean_residual": self._sums[iteration] / iteration if iteration else None,
            }


def trace_of(problem: Problem, kind: TraceKind, penalty: float) -> Trace | None:
    if kind == "residual":
        return ResidualTrace(problem, penalty)
    if kind not in (True, False):
        raise unknown("trace", kind, ["True", "False", "residual"])
    return Trace(problem) if kind else None
