"""Proven bounds on the optimum: above from a solution's plan, below from its dual."""

import dataclasses
import math
import os
from collections.abc import Iterator

import numpy as np

from mmotbench.arrays import Floats, Indices
from mmotbench.bounds.feasible import blind_order, round_configurations, round_couplings
from mmotbench.errors import InputError
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.solution import Configurations, Couplings, DensePlan, PlanForm, Solution
from mmotbench.problems.spacing import attainable_masses
from mmotbench.problems.two_marginal import TwoMarginalProblem
from mmotbench.scoring.measures import coupling_energy, measure, monotone_cost
from mmotbench.transport.rounding import shrinking

_LARGEST_DUAL = 1e150  # beyond it the search could overflow, and so prune what it should not


def upper_bound(problem: CoulombProblem | TwoMarginalProblem, plan: PlanForm) -> float:
    """The objective of a plan without negative entries, once rounded to an exactly feasible one."""
    if isinstance(problem, TwoMarginalProblem):
        assert not isinstance(plan, Configurations)
        return _rounded_transport(problem, plan)
    assert not isinstance(plan, DensePlan)
    if isinstance(plan, Configurations):
        return measure(problem, round_configurations(problem, plan)).objective
    mixture = round_couplings(problem, plan)
    kept, _ = coupling_energy(problem, mixture.couplings, mixture.row_weights)
    return kept + measure(problem, mixture.filling).objective


def _rounded_transport(problem: TwoMarginalProblem, plan: Couplings | DensePlan) -> float:
    """As Altschuler, Weed and Rigollet (2017) round, but with a sparse filling."""
    ((n_rows, n_cols),) = problem.shapes

    def parts() -> Iterator[tuple[Indices, Indices, Floats]]:
        if isinstance(plan, Couplings):
            yield plan.row, plan.col, plan.value
            return
        height = max(2**20 // n_cols, 1)  # so that a dense plan is never copied whole
        for top in range(0, n_rows, height):
            row, col = np.nonzero(plan.values[top : top + height])
            yield top + row, col, plan.values[top + row, col]

    rows = sum(np.bincount(row, value, n_rows) for row, _, value in parts()) + np.zeros(n_rows)
    by_row = shrinking(problem.row_masses, rows)
    cols = sum(np.bincount(col, value * by_row[row], n_cols) for row, col, value in parts())
    by_col = shrinking(problem.col_masses, cols + np.zeros(n_cols))
    cost, lacking = 0.0, [problem.row_masses.copy(), problem.col_masses.copy()]
    for row, col, value in parts():
        kept = value * by_row[row] * by_col[col]
        cost += float(kept @ problem.costs[row, col])
        lacking[0] -= np.bincount(row, kept, n_rows)
        lacking[1] -= np.bincount(col, kept, n_cols)
    orders = np.arange(n_rows), blind_order(n_cols)
    return cost + monotone_cost(problem, [np.maximum(masses, 0) for masses in lacking], orders)


def proven_dual(
    problem: CoulombProblem, dual: Floats, claimed_checks: int, seconds: float
) -> Floats | None:
    """The dual, lowered by its largest violation. None where no useful bound can be proven.

    `claimed_checks` is what its maker says it took. The proof is allowed several times that.
    """
    from mmotbench.bounds.certificate import MAX_CHECKS, prove  # slow to import

    if np.abs(dual[problem.masses > 0]).max() > _LARGEST_DUAL:
        return None
    proof = prove(
        problem.without_empty_sites(),
        dual[problem.masses > 0],
        0.0,
        mend=False,
        threads=_cores(),
        max_checks=max(4 * MAX_CHECKS, claimed_checks * problem.electrons**2),
        seconds=seconds,
    )
    return _if_useful(problem, proof.dual)


def certify(
    problem: CoulombProblem, solution: Solution, tol: float = 1e-4, time_limit: float | None = None
) -> Solution:
    """Give a solution a certificate, so that `verify` reports a lower bound for it.

    Parameters
    ----------
    problem : CoulombProblem
        The problem that was solved.
    solution : Solution
        From any solver that gives a potential.
    tol : float, default 1e-4
        The bound is as good as the potential is, less this share of the energy.
    time_limit : float, optional
        In seconds. In too little time the bound is weaker, or missing.

    Returns
    -------
    Solution
        The same plan, with a `dual`.

    Examples
    --------
    >>> problem = mmotbench.problem("hu-1", size=30)
    >>> certified = mmotbench.certify(problem, mmotbench.solve(problem).solution)
    >>> mmotbench.verify(problem, certified).gap < 1e-3
    True
    """
    from mmotbench.bounds.certificate import prove  # slow to import

    potential = solution.potential
    if not isinstance(problem, CoulombProblem) or potential is None:
        raise InputError("Only the potential of a Coulomb problem can be certified. Give one.")
    if potential.shape != (problem.n_sites,) or not np.isfinite(potential).all():
        raise InputError(f"The potential must be {problem.n_sites} finite numbers, one a site.")
    energy = measure(problem, solution.plan).objective
    # A potential is a dual but for a constant. At the optimum the two values agree.
    dual = (potential + energy / problem.electrons - problem.masses @ potential)[problem.masses > 0]
    occupied, found = problem.without_empty_sites(), []
    for mend in (False, True):  # a smooth misfit is cheaper to shift, and a local one to mend
        seconds = (time_limit or math.inf) / 2
        proof = prove(occupied, dual, tol * energy, mend=mend, threads=_cores(), seconds=seconds)
        found.append(_if_useful(problem, proof.dual))
    duals = [one for one in (*found, solution.dual) if one is not None]
    best = max(duals, key=lambda one: problem.masses @ one, default=None)
    return dataclasses.replace(solution, dual=best)


def _if_useful(problem: CoulombProblem, dual: Floats | None) -> Floats | None:
    """On all sites: one without mass gets a value so low that it violates nothing."""
    occupied = problem.masses > 0
    if dual is None or not 0 < problem.masses[occupied] @ dual < math.inf:
        return None
    whole = np.full(problem.n_sites, -problem.electrons * dual.max())
    # A mass that rounding has put above 1/N cannot be met, so its excess may not count.
    unmet = (problem.masses - attainable_masses(problem))[occupied]
    whole[occupied] = dual - max(float(unmet @ dual), 0)
    return whole


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
