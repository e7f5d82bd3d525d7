"""The optimum in one dimension: the electrons sit 1/N apart in cumulative mass.

Seidl conjectured this plan, and Colombo, De Pascale and Di Marino (2015) proved it optimal.
"""

import numpy as np

from mmotbench.arrays import Floats, Indices
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.solution import Solution


def comotion_solution(problem: CoulombProblem) -> Solution:
    """The optimal plan and the SCE potential of a 1D problem whose masses are all positive."""
    order = np.argsort(problem.points[:, 0])
    electrons = problem.electrons
    masses = _capped(problem.masses[order], 1 / electrons)
    # Electron j is at cumulative mass (j + phase) / N. Each border between two sites is crossed
    # by one electron, at one phase in [0, 1).
    borders = (electrons * np.cumsum(masses, dtype=np.longdouble)[:-1]).astype(np.float64)
    rounding = 8 * electrons * np.finfo(np.float64).eps
    crosser = np.floor(borders + rounding)
    phases = np.append(np.maximum(borders - crosser, 0), 0.0)
    by_phase = np.argsort(phases, kind="stable")
    is_new = np.diff(phases[by_phase], prepend=-1.0) > rounding
    moment = np.empty(len(phases), dtype=np.int64)
    moment[by_phase] = np.cumsum(is_new) - 1
    weights = np.diff(phases[by_phase][is_new], append=1.0)

    # Whole numbers from here on, so that crossings which coincide do so exactly.
    moments = len(weights)
    crossings = crosser.astype(np.int64) * moments + moment[:-1]
    clock = np.arange(moments)[:, None] + moments * np.arange(electrons)
    configurations = np.searchsorted(crossings, clock, side="right")

    potential = np.empty(problem.n_sites)
    potential[order] = _potential(
        problem.points[order, 0], configurations.T.ravel(), crossings, moments
    )
    return Solution(configurations=order[configurations], weights=weights, potential=potential)


def _capped(masses: Floats, cap: float) -> Floats:
    """Move any rounding excess over `cap` to the sites with room, so that nothing collides."""
    capped = np.minimum(masses, cap)
    excess, room = (masses - capped).sum(), np.minimum(cap - capped, capped)
    return capped + room * min(1.0, excess / room.sum()) if room.any() else capped


def _potential(positions: Floats, site_at: Indices, crossings: Indices, moments: int) -> Floats:
    """The integral of the force along the maps, shifted to minimum 0.

    From one site to the next, the potential changes by the work of moving an electron there while
    its partners stand still. A partner that moves at the same moment counts half at either of its
    sites, or wholly at one if the other is in the way.
    """
    left = np.arange(len(crossings))
    work = np.zeros(len(crossings))
    for ahead in range(moments, len(site_at), moments):
        partner = site_at[(crossings + ahead + np.array([[-1], [0]])) % len(site_at)]
        clear = (partner != left) & (partner != left + 1)
        with np.errstate(divide="ignore", invalid="ignore"):
            start, end = (
                1 / np.abs(positions[site] - positions[partner]) for site in (left, left + 1)
            )
            work += np.where(clear, end - start, 0).sum(axis=0) / np.maximum(clear.sum(axis=0), 1)
    potential = np.concatenate([[0.0], np.cumsum(work)])
    return potential - potential.min()
