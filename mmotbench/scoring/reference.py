"""The optimum and the SCE potential that a solution is scored against."""

import functools
from dataclasses import dataclass

import numpy as np

from mmotbench.arrays import Floats
from mmotbench.densities.radial import Radial
from mmotbench.problems.catalogue.atoms import ATOMS
from mmotbench.problems.comotion import comotion_solution, why_no_closed_form
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.fingerprint import fingerprint, same
from mmotbench.problems.kinds import Problem
from mmotbench.problems.solution import Configurations, Solution
from mmotbench.problems.two_marginal import SquaredDistances, TwoMarginalProblem
from mmotbench.scoring.measures import measure, monotone_cost
from mmotbench.scoring.stored_brackets import stored_bracket, stored_potential
from mmotbench.scoring.two_electrons import radial_optimum
from mmotbench.transport.network_simplex import NotProvenOptimal, optimal_transport

_LARGEST_SIMPLEX = 4000


@dataclass(frozen=True)
class Reference:
    objective: float
    """The optimum of the full linear program, which can be below that of problem (5.4).

    For two electrons in a spherical density, that of the continuum.
    """
    potential: Floats
    """At the sites that have mass, with minimum 0. Empty where none is known."""
    gap: float = 0.0
    """Where the objective is the upper end of a stored bracket, that bracket's relative width."""
    height: float | None = None
    """The potential's minimum where it vanishes at infinity. Only a closed form gives it."""

    def err_obj(self, objective: float) -> float:
        return abs(objective - self.objective) / abs(self.objective)


def reference(problem: Problem) -> Reference | None:
    """None where no optimum is known."""
    if isinstance(problem, TwoMarginalProblem):
        optimum = _transport_optimum(problem)
        return Reference(optimum, np.empty(0)) if optimum else None
    if not isinstance(problem, CoulombProblem):
        return None
    if problem.electrons == 2 and (sphere := _spherical_density(problem)) is not None:
        energy, potential = radial_optimum(sphere, np.linalg.norm(problem.points, axis=1))
        return Reference(energy, potential - potential.min(), height=float(potential.min()))
    if why_no_closed_form(problem):
        if (bracket := stored_bracket(problem)) is None:
            return None
        stored = stored_potential(problem)
        potential = np.empty(0) if stored is None else stored
        return Reference(bracket["upper_bound"], potential, bracket["gap"])
    occupied = problem.without_empty_sites()
    solution = comotion_solution(occupied)
    assert solution.potential is not None
    optimum = measure(occupied, solution.plan).objective
    return Reference(optimum, solution.potential, height=_height(occupied, solution))


def _height(problem: CoulombProblem, optimum: Solution) -> float:
    """What to add to the closed form's potential in 1D, so that it vanishes at infinity.

    Beyond the outermost site the other electrons stand still, so there the potential is their
    repulsion. The two ends agree but for the mesh's error, and count equally.
    """
    plan, positions = optimum.plan, problem.points[:, 0]
    assert isinstance(plan, Configurations)
    assert optimum.potential is not None
    heights = []
    for end in (positions.argmin(), positions.argmax()):
        rows = (plan.sites == end).any(axis=1)
        if not plan.weights[rows].any():  # too light to show in the cumulative mass
            rows = np.arange(len(rows)) == (0 if end == positions.argmin() else len(rows) - 1)
        places = np.sort(positions[plan.sites[rows]], axis=1)
        partners = places[:, 1:] if end == positions.argmin() else places[:, :-1]
        repulsion = (1 / np.hypot(partners - positions[end], problem.softening)).sum(axis=1)
        heights.append(np.average(repulsion, weights=plan.weights[rows]) - optimum.potential[end])
    return float(np.mean(heights))


def discrete_optimum(problem: Problem) -> float | None:
    """The lowest known objective of a feasible plan on these very sites."""
    if isinstance(problem, CoulombProblem) and why_no_closed_form(problem):
        bracket = stored_bracket(problem)
        return float(bracket["upper_bound"]) if bracket else None
    best = reference(problem)
    return best.objective if best else None


def has_closed_form(problem: Problem) -> bool:
    """Whether sorting the sites gives the optimum on these very sites."""
    if isinstance(problem, TwoMarginalProblem):
        return isinstance(problem.costs, SquaredDistances) and problem.costs.sources.shape[1] == 1
    return isinstance(problem, CoulombProblem) and not why_no_closed_form(problem)


def _spherical_density(problem: CoulombProblem) -> Radial | None:
    """Its own, or that of the catalogue's atom which has these very sites."""
    if problem.source is not None:
        return problem.source.density if isinstance(problem.source.density, Radial) else None
    is_even = np.ptp(problem.masses) < 1e-9 / problem.n_sites
    if problem.dimension != 3 or problem.softening or not is_even:
        return None
    radii = np.linalg.norm(problem.points, axis=1)
    if np.linalg.norm(problem.points.mean(axis=0)) > 1e-3 * radii.mean():
        return None
    # A cell's centre of mass is a little nearer to the nucleus than its mass is.
    near = (name for name in ATOMS if 0.6 < radii.mean() / _mean_radius(name) < 1)
    own = fingerprint(problem)
    name = next((name for name in near if same(own, _fingerprint(name, problem.n_sites))), None)
    return ATOMS[name].density() if name else None


@functools.cache
def _mean_radius(atom: str) -> float:
    radii, _, inside = ATOMS[atom].density().profile
    return float(np.trapezoid(radii, inside) / inside[-1])


@functools.cache
def _fingerprint(atom: str, size: int) -> list[float]:
    return fingerprint(ATOMS[atom].build(atom, size, levels=0, electrons=2))


def _transport_optimum(problem: TwoMarginalProblem) -> float | None:
    """On a line the monotone plan is optimal. Elsewhere, the network simplex while it is quick."""
    costs = problem.costs
    if isinstance(costs, SquaredDistances) and has_closed_form(problem):
        orders = np.argsort(costs.sources[:, 0]), np.argsort(costs.targets[:, 0])
        return monotone_cost(problem, (problem.row_masses, problem.col_masses), orders)
    if problem.n_sites > _LARGEST_SIMPLEX:
        return None
    matrix = problem.cost_matrix()
    try:
        plan, _, _ = optimal_transport(problem.row_masses, problem.col_masses, matrix)
    except NotProvenOptimal:
        return None
    return float(np.vdot(plan, matrix))
