"""Scores a solution from its plan, its potential and its dual alone."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mmotbench.arrays import Floats, Indices
from mmotbench.problems.blocks import BlockProblem
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.kinds import Problem, check_costs
from mmotbench.problems.solution import Configurations, DensePlan, Solution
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
    """What the verifier finds in a plan.

    A figure is None where it does not apply, or the plan is too malformed to have it.

    Attributes
    ----------
    faults : tuple of str
        Why the plan is invalid. Empty for a valid one.
    objective : float
        The energy or cost of the plan as it is, without any penalty.
    err_obj : float
        Its relative distance from the optimum, where that is known.
    reference_gap : float
        How far `err_obj` may be off: 0, or the width of the stored bracket that it is against.
    err_sce : float
        The potential's largest error over the reference's range, both with minimum 0. Against a
        stored potential in 2D and 3D, its mean error over the mass instead.
    err_sce_mean_l1, err_sce_relative_l1 : float
        The same in the norms of the June and the August slides of Hu et al.
    err_sce_paper, err_sce_paper_mean_l1, err_sce_paper_relative_l1 : float
        Those three against a reference that vanishes at infinity, as the published figures are.
    marginal_error : float
        The largest L1 distance of a marginal from its masses.
    collision_mass : float
        The probability, summed over pairs, that two electrons share a site.
    residual : float
        R of (4.1) in Hu et al., for a general problem.
    upper_bound : float
        The objective once the plan is rounded to an exactly feasible one.
    lower_bound : float
        A proven bound on the optimum, where the solution has a certificate.
    gap : float
        (`upper_bound` − `lower_bound`) / `upper_bound`.
    dual : ndarray
        What proves the lower bound: the solution's dual, or that of its pair bound, lowered by any
        violation found.

    Examples
    --------
    >>> problem = mmotbench.CoulombProblem([0, 1, 2, 3], [1, 1, 1, 1], electrons=2)
    >>> plan = mmotbench.Solution(configurations=[[0, 2]], weights=[1])
    >>> mmotbench.verify(problem, plan).faults
    ('marginal_error 1 is above 0.02',)
    """

    faults: tuple[str, ...]
    objective: float | None = None
    err_obj: float | None = None
    reference_gap: float | None = None
    err_sce: float | None = None
    err_sce_mean_l1: float | None = None
    err_sce_relative_l1: float | None = None
    err_sce_paper: float | None = None
    err_sce_paper_mean_l1: float | None = None
    err_sce_paper_relative_l1: float | None = None
    marginal_error: float | None = None
    collision_mass: float | None = None
    residual: float | None = None
    upper_bound: float | None = None
    lower_bound: float | None = None
    gap: float | None = None
    dual: Floats | None = field(default=None, repr=False, compare=False)

    @property
    def valid(self) -> bool:
        """Whether the plan has no fault."""
        return not self.faults


def blurs_err_obj(marginal_error: Any, err_obj: Any) -> Any:
    """Whether the mass that a plan lacks or has too much could account for its err_obj."""
    return (marginal_error > _NOTICEABLE) & (marginal_error >= err_obj)


def verify(
    problem: Problem, solution: Solution, *, claimed_checks: int = 0, time_limit: float = math.inf
) -> Score:
    """Score any plan from its own arrays, and prove the lower bound of its dual again.

    Parameters
    ----------
    problem : CoulombProblem, TwoMarginalProblem or BlockProblem
        The problem that the plan is of.
    solution : Solution
        The plan, perhaps with a potential and a dual.
    claimed_checks : int, default 0
        The solver's count of checks, if its proof took more than the default limit allows.
    time_limit : float, optional
        Seconds for the proof, which takes about as long as it took the solver, on all cores. In too
        little time the bound is weaker.

    Returns
    -------
    Score
        The energy, the errors and the bounds, and the faults if the plan is invalid.

    Examples
    --------
    >>> problem = mmotbench.CoulombProblem([0, 1, 2, 3], [1, 1, 1, 1], electrons=2)
    >>> plan = mmotbench.Solution(configurations=[[0, 2], [1, 3]], weights=[0.5, 0.5])
    >>> score = mmotbench.verify(problem, plan)
    >>> score.valid, score.objective, score.err_obj
    (True, 0.5, 0.0)
    """
    check_costs(problem)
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
        if not isinstance(problem, CoulombProblem):
            return {"upper_bound": upper}
        dual = proven_dual(problem, solution, claimed_checks, seconds)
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
    if isinstance(plan, DensePlan) and not isinstance(problem, TwoMarginalProblem):
        return "it gives a matrix, and only a two-marginal problem has one"
    if solution.dual is not None and not isinstance(problem, CoulombProblem):
        return "it gives a dual, and only a Coulomb problem has one"
    if solution.pair_vectors is not None and not isinstance(problem, CoulombProblem):
        return "it gives a pair bound, and only a Coulomb problem has one"
    count, vectors = plan.values.size, solution.pair_vectors
    rank = vectors.shape[1] if vectors is not None and vectors.ndim == 2 else 1
    shapes = {
        "configurations": (count, problem.electrons),
        "potential": (problem.n_sites,),
        "dual": (problem.n_sites,),
        "pair_vectors": (problem.n_sites, rank),
        "pair_offsets": (problem.n_sites,),
        "matrix": problem.shapes[0],
    }
    for name, array in solution.arrays().items():
        if array.shape != (shape := shapes.get(name, (count,))):
            return f"{name} has the shape {array.shape}, not {shape}"
        if not np.isfinite(array).all():
            return f"{name} holds a NaN or an infinity"

    if isinstance(plan, DensePlan):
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
