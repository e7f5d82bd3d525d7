"""Scores a solution from its plan, its potential and its dual alone."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mmotbench.arrays import Floats, Indices
from mmotbench.problems.blocks import BlockProblem
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.kinds import Problem
from mmotbench.problems.solution import Configurations, Matrix, Solution
from mmotbench.problems.two_marginal import TwoMarginalProblem
from mmotbench.scoring.bracket import proven_dual, upper_bound
from mmotbench.scoring.measures import measure
from mmotbench.scoring.potentials import potential_errors
from mmotbench.scoring.reference import reference
from mmotbench.scoring.stationarity import stationarity_residual

# Loose, because the papers' own iterates are inexact.
MAX_MARGINAL_ERROR = 2e-2
MAX_COLLISION_MASS = 1e-2
_ROUNDING = 1e-12
_NOTICEABLE = 1e-6  # a marginal error


@dataclass(frozen=True, kw_only=True)
class Score:
    """None where a figure does not apply, or the plan is too malformed to have it."""

    faults: tuple[str, ...]
    objective: float | None = None
    err_obj: float | None = None
    reference_gap: float | None = None
    """How far err_obj may be off: 0 against an exact optimum, else the width of its bracket."""
    err_sce: float | None = None
    """‖v − v*‖∞ / ‖v*‖∞, both with minimum 0. Against a stored potential, a mean over the mass."""
    err_sce_mean_l1: float | None = None
    """‖v − v*‖₁ / K, as in the June slides."""
    err_sce_relative_l1: float | None = None
    """‖v − v*‖₁ / ‖v*‖₁, as in the August slides."""
    err_sce_paper: float | None = None
    """This and the next two are those three with a v* that vanishes at infinity."""
    err_sce_paper_mean_l1: float | None = None
    err_sce_paper_relative_l1: float | None = None
    marginal_error: float | None = None
    collision_mass: float | None = None
    residual: float | None = None
    """R of (4.1), for a general problem."""
    upper_bound: float | None = None
    lower_bound: float | None = None
    gap: float | None = None
    dual: Floats | None = field(default=None, repr=False, compare=False)
    """What proves the lower bound: the solution's dual, lowered by any violation found."""

    @property
    def valid(self) -> bool:
        return not self.faults


def blurs_err_obj(marginal_error: Any, err_obj: Any) -> Any:
    """Whether the mass that a plan lacks or has too much could account for its err_obj."""
    return (marginal_error > _NOTICEABLE) & (marginal_error >= err_obj)


def verify(
    problem: Problem, solution: Solution, *, claimed_checks: int = 0, time_limit: float = math.inf
) -> Score:
    """Proving a dual takes about as long as it took the solver, on all cores.

    Where that was more than the default limit, give the solver's count of checks. In too little
    time, the bound is weaker.
    """
    if malformed := malformation(problem, solution):
        return Score(faults=(malformed,))
    with np.errstate(all="ignore"):
        measures = measure(problem, solution.plan)
    if not np.isfinite(
        [measures.objective, measures.marginal_error, measures.collision_mass or 0]
    ).all():
        return Score(faults=("its objective overflows, or is NaN",))

    faults = []
    lowest = solution.plan.values.min(initial=0)
    if lowest < 0:
        faults.append(f"it has a negative entry, {lowest:.3g}")
    if measures.marginal_error > MAX_MARGINAL_ERROR:
        faults.append(f"marginal_error {measures.marginal_error:.3g} is above {MAX_MARGINAL_ERROR}")
    forbidden = isinstance(problem, CoulombProblem) and not problem.softening
    if forbidden and (measures.collision_mass or 0) > MAX_COLLISION_MASS:
        faults.append(f"collision_mass {measures.collision_mass:.3g} is above {MAX_COLLISION_MASS}")
    return Score(
        faults=tuple(faults),
        objective=measures.objective,
        marginal_error=measures.marginal_error,
        collision_mass=measures.collision_mass,
        **_errors(problem, solution, measures.objective),
        **(_bounds(problem, solution, claimed_checks, time_limit) if lowest >= 0 else {}),
    )


def _bounds(
    problem: Problem, solution: Solution, claimed_checks: int, seconds: float
) -> dict[str, Any]:
    if isinstance(problem, BlockProblem):
        return {}
    with np.errstate(all="ignore"):
        upper = upper_bound(problem, solution.plan)
        if not np.isfinite(upper):
            return {}
        if not isinstance(problem, CoulombProblem) or solution.dual is None:
            return {"upper_bound": upper}
        dual = proven_dual(problem, solution.dual, claimed_checks, seconds)
    if dual is None:
        return {"upper_bound": upper}
    lower = float(problem.electrons * problem.masses @ dual)
    if not lower <= upper * (1 + _ROUNDING):  # no proof that holds can give this
        return {"upper_bound": upper}
    lower = min(lower, upper)
    return {
        "upper_bound": upper,
        "lower_bound": lower,
        "gap": (upper - lower) / upper,
        "dual": dual,
    }


@np.errstate(all="ignore")
def _errors(problem: Problem, solution: Solution, objective: float) -> dict[str, Any]:
    if isinstance(problem, BlockProblem):
        return {"residual": stationarity_residual(problem, solution)}
    best = reference(problem)
    if best is None:
        return {}
    errors = {"err_obj": best.err_obj(objective), "reference_gap": best.gap}
    if solution.potential is not None and best.potential.any():
        assert isinstance(problem, CoulombProblem)
        occupied = problem.masses > 0
        errors |= potential_errors(solution.potential[occupied], problem.masses[occupied], best)
    return {name: error for name, error in errors.items() if math.isfinite(error)}


def malformation(problem: Problem, solution: Solution) -> str | None:
    plan = solution.plan
    if isinstance(plan, Configurations) and problem.electrons is None:
        return "it gives configurations, and only a Coulomb problem has those"
    if isinstance(plan, Matrix) and not isinstance(problem, TwoMarginalProblem):
        return "it gives a matrix, and only a two-marginal problem has one"
    if solution.dual is not None and not isinstance(problem, CoulombProblem):
        return "it gives a dual, and only a Coulomb problem has one"
    count = plan.values.size
    shapes = {
        "configurations": (count, problem.electrons),
        "potential": (problem.n_sites,),
        "dual": (problem.n_sites,),
        "matrix": problem.shapes[0],
    }
    for name, array in solution.arrays().items():
        if array.shape != (shape := shapes.get(name, (count,))):
            return f"{name} has the shape {array.shape}, not {shape}"
        if not np.isfinite(array).all():
            return f"{name} holds a NaN or an infinity"

    if isinstance(plan, Matrix):
        return None
    if isinstance(plan, Configurations):
        return _out_of_range("configurations", plan.sites, problem.n_sites)
    sizes = np.array(problem.shapes)
    return (
        _out_of_range("block", plan.block, len(sizes))
        or _out_of_range("row", plan.row, sizes[plan.block, 0])
        or _out_of_range("col", plan.col, sizes[plan.block, 1])
    )


def _out_of_range(name: str, numbers: Indices, limits: int | Indices) -> str | None:
    outside = (numbers < 0) | (numbers >= limits)
    if not outside.any():
        return None
    limit = np.broadcast_to(limits, numbers.shape)[outside][0]
    return f"{name} holds a number outside 0 to {limit - 1}"
