"""An estimate of the energy in the continuum, free of the mesh's error. It is no bound."""

import functools
import logging
import math
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from itertools import pairwise

import numpy as np

from mmotbench.costs import COULOMB
from mmotbench.densities.given import Grid
from mmotbench.densities.survey import NO_DOUBTS
from mmotbench.errors import InputError
from mmotbench.meshes.adaptive import adaptive_meshes
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.kinds import Problem
from mmotbench.records.record import Result
from mmotbench.records.summary import WITHHELD
from mmotbench.runs.clock import Progress
from mmotbench.runs.execute import execute
from mmotbench.runs.request import Request
from mmotbench.scoring.kinds import scorer_for
from mmotbench.solvers.interface import SolverFailure, Status
from mmotbench.threads import limited_threads

_ROUGH_PLAN = 3e-3  # the tol of a plan whose electrons are then moved anyway
_FEWEST_SITES = 128  # to set electrons free from
_FURTHEST, _WIDEST = 0.3, 0.1  # of the energy: from the mesh's, and of an error bar
_SETTLED = 3e-3  # of the energy: with a wider error bar, fewer probes are tried too
_ROUNDING = 1e-11
_MARGIN = 1.2  # on the effect of a grid's miscount

_log = logging.getLogger(__name__)

Show = Callable[[Progress], None] | None


@dataclass(frozen=True)
class Continuum:
    """An estimate of the SCE energy in the continuum, as `extrapolate` gives it.

    Attributes
    ----------
    energy : float
        In hartree.
    error : float
        An estimate of how far that is off, with what a cut or coarse grid may add.
    sizes : list of int
        The sites of the meshes that were solved, up to three.
    energies : list of float
        The upper bounds on those meshes.
    w_infinity : float or None
        For a density in 3D: `energy` less the Hartree energy. It has the same `error`.

    Examples
    --------
    >>> found = mmotbench.extrapolate(mmotbench.problem("hu-1", size=30, levels=2))
    >>> found.error < 0.01 * found.energy
    True
    """

    energy: float
    error: float
    sizes: list[int]
    energies: list[float]
    w_infinity: float | None = None

    def added_to(self, result: Result) -> Result:
        """A copy of the result that holds this estimate, and has its W∞ in place of the mesh's."""
        result = replace(result, continuum=asdict(self))
        if self.w_infinity is None or not result.w_infinity or result.lieb_oxford_ratio is None:
            return result
        ratio = result.lieb_oxford_ratio * self.w_infinity / result.w_infinity
        return replace(result, w_infinity=self.w_infinity, lieb_oxford_ratio=ratio)


def has_continuum(problem: Problem) -> bool:
    if not isinstance(problem, CoulombProblem):
        return False
    return len(problem.hierarchy()) >= 3 or bool(_probe_counts(problem))


def check_has_continuum(problem: Problem) -> None:
    if not has_continuum(problem):
        meshes = problem.hierarchy() if isinstance(problem, CoulombProblem) else []
        raise InputError(
            f"Extrapolation needs two coarser meshes, and {problem.name} has {len(meshes[1:])}. "
            "For a named system, use 2 levels or more. For a density, use a larger size: in 3D, "
            f"{_FEWEST_SITES} or more. Sites that are used as given have no continuum."
        )


def _probe_counts(problem: CoulombProblem) -> list[int]:
    """The three largest with at most four probes a site. None if electrons cannot be set free."""
    if problem.integrals is None or problem.cost != COULOMB or problem.n_sites < _FEWEST_SITES:
        return []
    counts = [count for count in problem.integrals.probe_counts if count <= 4 * problem.n_sites]
    return counts[-3:] if len(counts) >= 2 else []


def extrapolate(
    problem: CoulombProblem,
    finest: Result | None = None,
    *,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Continuum:
    """Estimate the SCE energy of the density itself, without the error of its mesh.

    For a density in 3D, the plan's electrons are set free from their sites, and keep only smooth
    moments of the density. Otherwise the energy on K sites in d dimensions is taken to be
    E + c · K^(−2/d), on the three finest meshes.

    Parameters
    ----------
    problem : CoulombProblem
        Of a density in 3D, or with at least two coarser meshes.
    finest : Result, optional
        The problem's own result, if there is one already. It saves a solve if it is of the solver
        that all meshes get: exact where there is a closed form, else multiscale. It is not changed,
        so its ``w_infinity`` stays the mesh's: see `Continuum.added_to`.
    time_limit : float, optional
        Seconds for each solve.
    progress : callable, optional
        As for `solve`.

    Returns
    -------
    Continuum
        The estimate and its error. Neither is a bound.

    Raises
    ------
    SolverFailure
        If the estimate fails its own checks. The message says which.

    Examples
    --------
    >>> found = mmotbench.extrapolate(mmotbench.problem("hu-1", size=30, levels=2))
    >>> round(found.energy, 2), found.sizes
    (6.34, [30, 60, 120])
    """
    estimate = estimated(problem, finest, time_limit, progress)
    if finest and finest.w_infinity is not None and estimate.w_infinity is not None:
        bars = abs(finest.w_infinity - estimate.w_infinity) / estimate.error
        if bars > 1:
            _log.warning(
                "The result's w_infinity stays %.6g, which is of its mesh, and %.0f error bars "
                "from this estimate's %.6g. Use the estimate's, or estimate.added_to(result).",
                *(finest.w_infinity, bars, estimate.w_infinity),
            )
    return estimate


def with_estimate(
    problem: CoulombProblem, result: Result, time_limit: float | None = None, show: Show = None
) -> Result:
    """The record with the estimate, or else with the reason for there being none."""
    try:
        return estimated(problem, result, time_limit, show).added_to(result)
    except SolverFailure as reason:
        return replace(result, message=f"{result.message} {reason}")


def estimated(
    problem: CoulombProblem, finest: Result | None, time_limit: float | None, progress: Show
) -> Continuum:
    check_has_continuum(problem)
    if finest is not None and (
        not isinstance(finest, Result)
        or (finest.n_sites, finest.electrons) != (problem.n_sites, problem.electrons)
    ):
        raise InputError(f"finest is no result of {problem.name}. Give its own, or leave it out.")
    counts, meshes = _probe_counts(problem), _meshes(problem)
    # One solver for all meshes, or the differences between solvers would be extrapolated too.
    is_closed = all(scorer_for(mesh).has_closed_form for mesh in meshes)
    solver = "exact" if is_closed else "multiscale"
    options = {} if is_closed else {"certificate": False} | ({"tol": _ROUGH_PLAN} if counts else {})
    reusable = finest and finest.solver == solver and finest.valid and finest.solution

    def solved(mesh: CoulombProblem) -> Result:
        if finest and reusable and mesh is problem:
            return finest
        result = execute(mesh, Request(solver, options, time_limit=time_limit, progress=progress))
        if result.upper_bound is None or not result.valid:
            raise _withheld(f"there is no valid plan on {result.n_sites} sites. {result.message}")
        return result

    results = list(map(solved, meshes))
    sizes = [result.n_sites for result in results]
    energies = [result.upper_bound or 0.0 for result in results]
    doubts = problem.source.doubts if problem.source else NO_DOUBTS
    if counts:
        if progress:
            progress(Progress(problem.n_sites, 0, math.inf, 0.0, "moving electrons off the mesh"))
        energy, error = _without_a_mesh(problem, results[-1], counts, doubts.misplaced)
    else:
        energy, error = _over_meshes(sizes, energies, problem.dimension)
        error += (_unsolved(results[-1]) + _unsolved(results[-2]) / 3 + doubts.smeared) * energy
    if fault := _fault(energy, error, energies[-1]):
        raise _withheld(f"{fault}. Use more sites, or a finer grid.")
    hartree = results[-1].hartree_energy
    w_infinity = None if hartree is None else energy - hartree
    return Continuum(energy, error + doubts.cut * energy, sizes, energies, w_infinity)


def _meshes(problem: CoulombProblem) -> list[CoulombProblem]:
    """Its three finest. On a line the energy falls smoothly only where N divides K, so a density
    there gets such meshes of its own."""
    density, electrons = problem.source and problem.source.density, problem.electrons
    if problem.dimension > 1 or not isinstance(density, Grid):
        return problem.hierarchy()[-3:]
    least = electrons * math.ceil(problem.n_sites / (4 * electrons))
    meshes = (adaptive_meshes(density, size, size)[-1] for size in (least, 2 * least, 4 * least))
    return [
        CoulombProblem(mesh.points, mesh.masses, electrons, cost=problem.cost) for mesh in meshes
    ]


def _withheld(reason: str) -> SolverFailure:
    return SolverFailure(f"{WITHHELD}: {reason}")


def _fault(energy: float, error: float, on_the_mesh: float) -> str | None:
    """Why an estimate fails its own checks, if it does."""
    if not abs(energy / on_the_mesh - 1) < _FURTHEST:
        return f"it came to {energy:.4g}, far from the mesh's {on_the_mesh:.4g}"
    if not error < _WIDEST * energy:
        return f"it has not settled, with an error of {error / energy:.0%} of the energy"
    return None


def _unsolved(result: Result) -> float:
    """How far a mesh's energy may be above that mesh's optimum, relatively."""
    if result.solver == "exact":
        return _ROUNDING
    from mmotbench.solvers.multiscale.algorithm import default_tol  # numba is slow to import

    if result.gap is not None:
        return result.gap
    if result.status is not Status.CONVERGED:
        raise _withheld(f"its mesh of {result.n_sites} sites was not solved. Give it more time.")
    return float(result.options.get("tol") or default_tol(result.n_sites))


def _without_a_mesh(
    problem: CoulombProblem, start: Result, counts: list[int], misplaced: float
) -> tuple[float, float]:
    """Too few probes put it too low, and too few configurations too high."""
    from mmotbench.physics.free_electrons import Relaxed, relax  # numba is slow to import

    integrals, plan = problem.integrals, start.solution
    assert integrals is not None
    assert plan is not None

    @functools.cache
    def relaxed(count: int) -> Relaxed:
        with limited_threads(1), np.errstate(all="ignore"):
            return relax(problem, plan, integrals.probes(count))

    best: tuple[float, float, float] = math.inf, math.nan, 0.0
    for fewer, more in reversed(list(pairwise(counts))):
        try:
            rough, fine = relaxed(fewer), relaxed(more)
        except np.linalg.LinAlgError:  # the probes cannot be told apart
            continue
        # Four times the probes leave a quarter of their error, which is a third of the change.
        best = min(
            best, (abs(fine.energy - rough.energy) / 2 + fine.spread, fine.energy, fine.leverage)
        )
        if best[0] < _SETTLED * best[1]:
            break
    error, energy, leverage = best
    return energy, error + _MARGIN * problem.electrons * misplaced * leverage


def _over_meshes(sizes: list[int], energies: list[float], dimension: int) -> tuple[float, float]:
    squares = np.array(sizes) ** (-2 / dimension)
    rough, energy = energies[1:] - squares[1:] * np.diff(energies) / np.diff(squares)
    # Cells in a tail shrink slowly, so the true order can be as low as 1. The two limits then
    # differ by the error or more, unless they agree by chance. On a line the tails weigh most.
    by_chance = abs(energies[-1] - energies[-2]) / (2 if dimension == 1 else 8)
    return float(energy), float(abs(energy - rough) + by_chance)
