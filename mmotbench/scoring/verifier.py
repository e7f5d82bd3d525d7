"""Scores a solution from its plan and potential alone."""

from dataclasses import dataclass

import numpy as np

from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.solution import Configurations, Solution
from mmotbench.scoring.measures import measure
from mmotbench.scoring.reference import reference

# Loose, because the papers' own iterates are inexact.
MAX_MARGINAL_ERROR = 2e-2
MAX_COLLISION_MASS = 1e-2


@dataclass(frozen=True, kw_only=True)
class Score:
    """None where a figure does not apply, or the plan is too malformed to have it."""

    faults: tuple[str, ...]
    objective: float | None = None
    err_obj: float | None = None
    err_sce: float | None = None
    """‖v − v*‖∞ / ‖v*‖∞, as in the paper."""
    err_sce_mean_l1: float | None = None
    """‖v − v*‖₁ / K, as in the June slides."""
    err_sce_relative_l1: float | None = None
    """‖v − v*‖₁ / ‖v*‖₁, as in the August slides."""
    marginal_error: float | None = None
    collision_mass: float | None = None

    @property
    def valid(self) -> bool:
        return not self.faults


def verify(problem: CoulombProblem, solution: Solution) -> Score:
    if malformed := _malformed(problem, solution):
        return Score(faults=(malformed,))
    with np.errstate(all="ignore"):
        measures = measure(problem, solution.plan)
    if not np.isfinite(
        [measures.objective, measures.marginal_error, measures.collision_mass]
    ).all():
        return Score(faults=("its entries are so large that its energy overflows",))

    faults = []
    plan = solution.plan
    lowest = (plan.weights if isinstance(plan, Configurations) else plan.value).min(initial=0)
    if lowest < 0:
        faults.append(f"it has a negative entry, {lowest:.3g}")
    if measures.marginal_error > MAX_MARGINAL_ERROR:
        faults.append(f"marginal_error {measures.marginal_error:.3g} is above {MAX_MARGINAL_ERROR}")
    if measures.collision_mass > MAX_COLLISION_MASS:
        faults.append(f"collision_mass {measures.collision_mass:.3g} is above {MAX_COLLISION_MASS}")
    return Score(
        faults=tuple(faults),
        objective=measures.objective,
        marginal_error=measures.marginal_error,
        collision_mass=measures.collision_mass,
        **_errors(problem, solution, measures.objective),
    )


def _errors(problem: CoulombProblem, solution: Solution, objective: float) -> dict[str, float]:
    best = reference(problem)
    if best is None:
        return {}
    errors = {"err_obj": best.err_obj(objective)}
    if solution.potential is not None and best.potential.any():
        potential = solution.potential[problem.masses > 0]
        deviation = np.abs(potential - potential.min() - best.potential)
        errors["err_sce"] = float(deviation.max() / best.potential.max())
        errors["err_sce_mean_l1"] = float(deviation.mean())
        errors["err_sce_relative_l1"] = float(deviation.sum() / best.potential.sum())
    return errors


def _malformed(problem: CoulombProblem, solution: Solution) -> str | None:
    plan = solution.plan
    count = (plan.weights if isinstance(plan, Configurations) else plan.value).size
    shapes = {"configurations": (count, problem.electrons), "potential": (problem.n_sites,)}
    for name, array in solution.arrays().items():
        if array.shape != (shape := shapes.get(name, (count,))):
            return f"{name} has the shape {array.shape}, not {shape}"
        if not np.isfinite(array).all():
            return f"{name} holds a NaN or an infinity"
        limit = problem.electrons - 1 if name == "block" else problem.n_sites
        if array.dtype.kind == "i" and ((array < 0) | (array >= limit)).any():
            return f"{name} holds a number outside 0 to {limit - 1}"
    return None
