"""The start for many electrons: plans of equal weights, annealed, and the dual that fits them."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from mmotbench.arrays import Floats
from mmotbench.bounds.levels import TreeLevel
from mmotbench.kernels import entropic
from mmotbench.kernels.exchange import exchange_electrons
from mmotbench.solvers.multiscale.configurations import ConfigurationSet
from mmotbench.solvers.multiscale.newton import conjugate_gradients
from mmotbench.solvers.multiscale.resources import Resources
from mmotbench.threads import Team

_HOT, _COLD = 3e-3, 1e-4  # of an electron's share of the energy
_STAGES, _KEPT_STAGES = 24, 14  # the plans of the last ones go into the pool
_SWEEPS = 30  # of a stage on 2048 sites. On finer meshes an electron has further to go.
_ELECTRONS_A_SITE, _FEWEST_CONFIGURATIONS = 10, 1024


def annealed(level: TreeLevel, resources: Resources) -> ConfigurationSet:
    """Each thread anneals a plan of its own, of a share of the configurations."""
    count = max(_FEWEST_CONFIGURATIONS, _ELECTRONS_A_SITE * level.n_sites // level.electrons)
    count = math.ceil(min(count, 2 * level.n_sites) / resources.team.size)
    generators = resources.rng.spawn(resources.team.size)
    plans = resources.team.map(lambda rng: _anneal(level, count, rng, resources), generators)
    return ConfigurationSet.of(level, *plans)


def _anneal(
    level: TreeLevel, count: int, rng: np.random.Generator, resources: Resources
) -> NDArray[np.uint32]:
    n_sites, electrons = level.n_sites, level.electrons
    starts = np.floor(np.append(0, np.cumsum(level.occupancy)) * count + rng.random())
    starts = np.minimum(starts, count * electrons).astype(np.int64)
    starts[-1] = count * electrons
    # At first each configuration has one electron in each of N stretches of the tree's order.
    holders = np.arange(count * electrons).reshape(count, electrons).T.flatten()

    def plan() -> NDArray[np.uint32]:
        sites = np.empty(count * electrons, dtype=np.uint32)
        sites[holders] = np.repeat(np.arange(n_sites), np.diff(starts))
        return sites.reshape(count, electrons)

    plans = [plan()]
    unit = np.median(ConfigurationSet.of(level, plans[0]).energies) / math.comb(electrons, 2)
    scaled = level.in_units_of(unit)
    sweeps = _SWEEPS * np.clip((n_sites / 2048) ** (2 / level.dimension), 0.3, 5)
    for temperature in np.geomspace(_HOT, _COLD, _STAGES) * (electrons - 1) / 2:
        if resources.hurry():
            break
        resources.say(f"annealing {count} configurations")
        first = rng.integers(n_sites, size=int(sweeps * n_sites / 2), dtype=np.uint32)
        second = level.near[first, rng.integers(level.near.shape[1], size=len(first))]
        geometry = scaled.points, electrons, scaled.kernel_cost
        exchange_electrons(
            holders, starts, *geometry, np.column_stack([first, second]), temperature, rng
        )
        plans.append(plan())
    return np.concatenate(plans[-_KEPT_STAGES:])


def fitted_dual(columns: ConfigurationSet, team: Team) -> Floats:
    """The dual whose sums best fit the energies. An unused site takes its nearest's."""
    level, ones = columns.level, np.ones(len(columns.energies))
    mean = columns.energies.mean()
    uses = entropic.site_sums(columns.sites, ones, level.n_sites)
    excess = entropic.site_sums(columns.sites, columns.energies - mean, level.n_sites)
    ridge = 1e-6 * (uses + 1)
    dual, _ = conjugate_gradients(columns.sites, ones, ridge, uses + ridge, excess, 1e-5, 500, team)
    used = np.flatnonzero(uses)
    return dual[used[KDTree(level.points[used]).query(level.points)[1]]] + mean / level.electrons
