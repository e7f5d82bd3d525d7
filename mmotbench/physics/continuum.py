"""An estimate of the energy in the continuum, free of the mesh's error. It is no bound."""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace

import numpy as np

from mmotbench.arrays import Floats
from mmotbench.errors import InputError
from mmotbench.meshes.integrals import PROBE_COUNTS
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.kinds import Problem
from mmotbench.records.record import Result
from mmotbench.runs.clock import Progress
from mmotbench.runs.execute import execute
from mmotbench.runs.findings import interaction_figures
from mmotbench.solvers.interface import SolverFailure
from mmotbench.threads import limited_threads

_ROUGH_PLAN = 3e-3  # the tol of a plan whose electrons are then moved anyway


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
        The sites of the finest meshes, up to three.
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
            f"{2 * PROBE_COUNTS[1]} or more. Sites that are used as given have no continuum."
        )


def _probe_counts(problem: CoulombProblem) -> list[int]:
    """The two largest that leave each probe two sites. None if electrons cannot be set free."""
    known = problem.integrals.probe_counts if problem.integrals else ()
    counts = [count for count in known if 2 * count <= problem.n_sites]
    return counts[-2:] if len(counts) >= 2 and not problem.softening else []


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
        The problem's own result, if there is one already. The coarser meshes are solved by
        multiscale, whichever solver made that.
    time_limit : float, optional
        Seconds for each solve.
    progress : callable, optional
        As for `solve`.

    Returns
    -------
    Continuum
        The estimate and its error. Neither is a bound.

    Examples
    --------
    >>> found = mmotbench.extrapolate(mmotbench.problem("hu-1", size=30, levels=2))
    >>> round(found.energy, 2), found.sizes
    (6.34, [30, 60, 120])
    """
    check_has_continuum(problem)
    counts = _probe_counts(problem)

    def solved(mesh: CoulombProblem, known: Result | None = None) -> Result:
        options = {"certificate": False, **({"tol": _ROUGH_PLAN} if counts else {})}
        result = known or execute(mesh, "multiscale", options, 0, time_limit, False, progress)
        if result.upper_bound is None or not result.valid:
            raise SolverFailure(f"No valid plan on {result.n_sites} sites: {result.message}")
        return result

    results = [
        solved(mesh, finest if mesh is problem else None) for mesh in problem.hierarchy()[-3:]
    ]
    sizes, energies = [one.n_sites for one in results], [one.upper_bound or 0.0 for one in results]
    if counts:
        start = results[-1]
        if start.solver != "multiscale" or start.solution is None:  # a poor plan would stay poor
            start = solved(problem)
        if progress:
            progress(Progress(problem.n_sites, 0, math.inf, 0.0, "moving electrons off the mesh"))
        energy, error = _without_a_mesh(problem, start, counts)
    else:
        energy, error = _over_meshes(sizes, energies, problem.dimension)
    if problem.source is not None:
        error += problem.source.doubt * energy
    w_infinity = interaction_figures(problem, energy).get("w_infinity")
    return Continuum(energy, error, sizes, energies, w_infinity)


def with_continuum(problem: CoulombProblem, result: Result, estimate: Continuum) -> Result:
    """The record with the estimate, from which W∞ is then taken."""
    figures = interaction_figures(problem, estimate.energy)
    return replace(result, continuum=asdict(estimate), **figures)


def _without_a_mesh(
    problem: CoulombProblem, start: Result, counts: list[int]
) -> tuple[float, float]:
    """Too few probes put it too low, and too few configurations too high."""
    from mmotbench.physics.free_electrons import relax  # numba is slow to import

    assert problem.integrals is not None
    assert start.solution is not None
    with limited_threads(1):
        rough, fine = (relax(problem, start.solution, problem.integrals.probes(n)) for n in counts)
    return fine.energy, abs(fine.energy - rough.energy) + 2 * fine.spread


def _over_meshes(sizes: list[int], energies: list[float], dimension: int) -> tuple[float, float]:
    widths = np.array(sizes) ** (-1 / dimension)

    def limits(order: float) -> Floats:
        return energies[1:] - widths[1:] ** order * np.diff(energies) / np.diff(widths**order)

    rough, energy = limits(2)
    # Cells in a density's tail shrink slowly, so the true order can be as low as 1.5.
    return float(energy), float(max(abs(energy - limits(1.5)[1]), abs(energy - rough) / 3))
