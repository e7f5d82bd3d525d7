"""The optimum and the SCE potential that a Coulomb plan is scored against."""

import functools

import numpy as np

from mmotbench.costs import COULOMB
from mmotbench.densities.radial import RadialDensity
from mmotbench.problems.catalogue.atoms import ATOMS
from mmotbench.problems.comotion import comotion_solution, why_no_closed_form
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.fingerprint import same
from mmotbench.problems.solution import Configurations, Solution
from mmotbench.scoring.measures import measure
from mmotbench.scoring.scorer import Reference
from mmotbench.scoring.stored_brackets import stored_bracket, stored_potential
from mmotbench.scoring.two_electrons import radial_optimum


def reference(problem: CoulombProblem) -> Reference | None:
    """None where no optimum is known."""
    is_plain_pair = problem.electrons == 2 and problem.cost == COULOMB
    if is_plain_pair and (sphere := _spherical_density(problem)) is not None:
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
        repulsion = problem.cost(np.abs(partners - positions[end])).sum(axis=1)
        heights.append(np.average(repulsion, weights=plan.weights[rows]) - optimum.potential[end])
    return float(np.mean(heights))


def _spherical_density(problem: CoulombProblem) -> RadialDensity | None:
    """Its own, or that of the catalogue's atom which has these very sites."""
    if problem.source is not None:
        return problem.source.density if isinstance(problem.source.density, RadialDensity) else None
    is_even = np.ptp(problem.masses) < 1e-9 / problem.n_sites
    if problem.dimension != 3 or not is_even:
        return None
    radii = np.linalg.norm(problem.points, axis=1)
    if np.linalg.norm(problem.points.mean(axis=0)) > 1e-3 * radii.mean():
        return None
    # A cell's centre of mass is a little nearer to the nucleus than its mass is.
    near = (name for name in ATOMS if 0.6 < radii.mean() / _mean_radius(name) < 1)
    mark = problem.fingerprint()
    name = next((name for name in near if same(mark, _fingerprint(name, problem.n_sites))), None)
    return ATOMS[name].density() if name else None


@functools.cache
def _mean_radius(atom: str) -> float:
    radii, _, inside = ATOMS[atom].density().profile
    return float(np.trapezoid(radii, inside) / inside[-1])


@functools.cache
def _fingerprint(atom: str, size: int) -> list[float]:
    return ATOMS[atom].build(atom, size, levels=0, electrons=2).fingerprint()
