"""Integrals of a density in 3D itself, free of any mesh's error. It is scaled to integrate to 1."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.special import erf

from mmotbench.arrays import Floats
from mmotbench.densities.analytic import Density
from mmotbench.densities.given import Grid, WeightedSites
from mmotbench.densities.molecule import Molecule
from mmotbench.densities.quadrature import Quadrature, over_a_box, over_a_grid, over_spheres
from mmotbench.densities.radial import RadialDensity
from mmotbench.meshes.adaptive import adaptive_meshes

PROBE_COUNTS = (16, 64, 256, 1024)
_PROBE_WIDTH = 2.0  # of the distance between centres. Narrower ones fit a potential worse.
# No two centres are closer than this share of the radius that holds so many samples: 1.6 voxels.
_CLOSEST, _AROUND = 0.9, 27
_CHARGES = 32, 512  # the fewest and the most Gaussians that are fitted to a density
_PAIRS_AT_ONCE = 2**18


@dataclass(frozen=True)
class StoredIntegrals:
    """A probe is the function 1 / √(|r − centre|² + width²). Its row is the centre, the width, and
    its mean over the density."""

    hartree: float
    """½ ∬ ρ(r) ρ(r′) / |r − r′|."""
    four_thirds: float
    """∫ρ^(4/3)."""
    by_count: Mapping[int, Floats] = field(default_factory=dict)

    @property
    def probe_counts(self) -> tuple[int, ...]:
        return tuple(self.by_count)

    def probes(self, count: int) -> Floats:
        return self.by_count[count]


class ComputedIntegrals:
    """The same, each computed when it is first asked for."""

    probe_counts = PROBE_COUNTS

    def __init__(self, density: Grid | RadialDensity | Molecule | Density) -> None:
        self._density = density

    @cached_property
    def _quadrature(self) -> Quadrature:
        if isinstance(self._density, Molecule):
            return self._density.quadrature
        if isinstance(self._density, RadialDensity):
            return over_spheres(self._density)
        if isinstance(self._density, Grid):
            return over_a_grid(self._density)
        return over_a_box(self._density)

    @cached_property
    def _cells(self) -> WeightedSites:
        cloud = WeightedSites(points=self._quadrature.points, masses=abs(self._quadrature.masses))
        return _merged(cloud, PROBE_COUNTS[-1])

    @property
    def four_thirds(self) -> float:
        return self._quadrature.four_thirds

    @cached_property
    def hartree(self) -> float:
        if isinstance(self._density, RadialDensity):
            radii, values, inside = self._density.profile
            return float(np.trapezoid(4 * np.pi * radii * values * inside, radii) / inside[-1] ** 2)
        # Gaussians that are narrower than a coarse grid's steps would see its points.
        count = int(np.clip(0.25 / (self._quadrature.masses**2).sum(), *_CHARGES))
        centres = _merged(self._cells, count).points
        widths = _spacings(centres)
        if isinstance(self._density, Molecule):
            nuclei = self._density.nuclei
            at_nuclei = np.geomspace(0.15 / np.maximum(nuclei.numbers, 1), 3, 10)
            centres = np.concatenate([centres, *[nuclei.positions] * len(at_nuclei)])
            widths = np.append(widths, at_nuclei)
        return _fitted_hartree(self._quadrature, centres, widths)

    def probes(self, count: int) -> Floats:
        """At most so many."""
        centres = _apart(_merged(self._cells, count).points, self._quadrature.points)
        widths = _PROBE_WIDTH * _spacings(centres)
        means = _means(self._quadrature, centres, lambda apart: 1 / np.sqrt(apart**2 + widths**2))
        return np.column_stack([centres, widths, means])


Integrals = StoredIntegrals | ComputedIntegrals


def _merged(sites: WeightedSites, count: int) -> WeightedSites:
    if len(sites.masses) <= count:
        return sites
    cells = adaptive_meshes(sites, count, coarsest=count)[-1]
    return WeightedSites(points=cells.points, masses=cells.masses)


def _apart(centres: Floats, samples: Floats) -> Floats:
    """Without those that are as close to another as the density's samples are.

    Such probes would tell a grid's points from the density that they stand for, and no smooth
    potential can hold electrons on those.
    """
    from scipy.spatial import KDTree  # slow to import

    reach = _CLOSEST * KDTree(samples).query(centres, [min(_AROUND, len(samples))])[0][:, 0]
    kept = np.ones(len(centres), dtype=bool)
    for place, close in enumerate(KDTree(centres).query_ball_point(centres, reach)):
        kept[place] = not any(kept[other] for other in close if other < place)
    return centres[kept]


def _spacings(centres: Floats) -> Floats:
    from scipy.spatial import KDTree  # slow to import

    ranks = list(range(2, min(7, len(centres)) + 1))
    return KDTree(centres).query(centres, ranks)[0].mean(axis=1)


def _fitted_hartree(density: Quadrature, centres: Floats, widths: Floats) -> float:
    """By Dunlap's fit with Gaussian charges, whose error is of second order in the misfit."""
    from scipy.spatial.distance import cdist  # slow to import

    def potential(apart: Floats, width: Floats) -> Floats:
        apart = np.maximum(apart, 1e-8 * width)
        return np.asarray(erf(apart / width) / apart)

    felt = _means(density, centres, lambda apart: potential(apart, widths))
    mutual = potential(cdist(centres, centres), np.hypot.outer(widths, widths))
    mutual += 1e-8 * np.diag(mutual.diagonal())  # so that it does not fit the quadrature's errors
    return float(felt @ np.linalg.solve(mutual, felt) / 2)


def _means(density: Quadrature, centres: Floats, function: Callable[[Floats], Floats]) -> Floats:
    """Of a function of the distances to the centres."""
    from scipy.spatial.distance import cdist  # slow to import

    means, step = np.zeros(len(centres)), _PAIRS_AT_ONCE // len(centres)
    for first in range(0, len(density.masses), step):
        some = slice(first, first + step)
        means += density.masses[some] @ function(cdist(density.points[some], centres))
    return means
