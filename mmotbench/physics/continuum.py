"""An estimate of the energy in the continuum, from a problem's meshes. It is no bound."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mmotbench.arrays import Floats
from mmotbench.errors import InputError
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.kinds import Problem
from mmotbench.records.record import Result
from mmotbench.runs.clock import Progress
from mmotbench.runs.execute import execute
from mmotbench.solvers.interface import SolverFailure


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
        The sites of the meshes that it rests on.
    energies : list of float
        The upper bounds on those meshes.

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


def three_meshes(problem: Problem) -> list[CoulombProblem]:
    meshes = problem.hierarchy()[-3:] if isinstance(problem, CoulombProblem) else []
    if len(meshes) < 3:
        raise InputError(
            f"Extrapolation needs two coarser meshes, and {problem.name} has {len(meshes[1:])}. "
            "For a named system, use 2 levels or more. For a density, use a larger size: in 3D, "
            "1500 or more. Sites that are used as given have no continuum."
        )
    return meshes


def extrapolate(
    problem: CoulombProblem,
    finest: Result | None = None,
    *,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Continuum:
    """Estimate the energy in the continuum, from the problem's three finest meshes.

    It takes the energy on K sites in d dimensions to be E + c · K^(−2/d).

    Parameters
    ----------
    problem : CoulombProblem
        With at least two coarser meshes.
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
    meshes = three_meshes(problem)
    results = [
        finest
        if finest is not None and mesh is problem
        else execute(mesh, "multiscale", {"certificate": False}, 0, time_limit, False, progress)
        for mesh in meshes
    ]
    energies = []
    for result in results:
        if result.upper_bound is None or not result.valid:
            raise SolverFailure(f"No valid plan on {result.n_sites} sites: {result.message}")
        energies.append(result.upper_bound)
    sizes = [mesh.n_sites for mesh in meshes]
    widths = np.array(sizes) ** (-1 / problem.dimension)

    def limits(order: float) -> Floats:
        return energies[1:] - widths[1:] ** order * np.diff(energies) / np.diff(widths**order)

    rough, energy = limits(2)
    # Cells in a density's tail shrink slowly, so the true order can be as low as 1.5.
    error = max(abs(energy - limits(1.5)[1]), abs(energy - rough) / 3)
    if problem.source is not None:
        error += problem.source.doubt * energy
    return Continuum(float(energy), float(error), sizes, energies)
