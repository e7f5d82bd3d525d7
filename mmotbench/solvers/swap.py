"""A baseline: configurations of equal weight that swap electrons under simulated annealing.

The mass is laid out along a tree of the sites, and cut into M · N equal shares. Each electron of M
configurations holds one, so every swap keeps the marginal. A share may straddle sites: it is
annealed at its centre of mass, and cut at the sites' borders in the end.
"""

import math
from dataclasses import dataclass

import numpy as np

from mmotbench.arrays import Floats, Indices
from mmotbench.bounds.tree import Tree
from mmotbench.kernels.compile import load_kernels
from mmotbench.kernels.energies import pool_energies
from mmotbench.kernels.swapping import swap_shares
from mmotbench.kernels.tabulation import kernel_cost
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.solution import Solution
from mmotbench.problems.spacing import attainable_masses, cut_at_sites
from mmotbench.solvers.interface import Monitor, Outcome, Solver, Status
from mmotbench.solvers.options import Options, option

_STAGES = 300  # where neither they nor the time are limited
_OFFERS_A_STAGE = 200_000
_QUENCH_FROM = 0.97  # of the run: from then on only gains are taken
_TAKEN = 0.15  # the fraction of the offers that their reach is adjusted to
_LEAST_REACH = 4  # in sites of the mean mass
_ORDERS = 8
_SHARES_A_SITE, _SHARES_IN_A_SECOND, _LONGEST = 4, 10_000, 3600
_SLIVER = 1e-12  # of the mass: so little of a share on a site is rounding


@dataclass(frozen=True, kw_only=True)
class SwapOptions(Options):
    max_iterations: int | None = option(
        None,
        "the stages to cool in, each of about 200,000 offers; by default all of the time limit, "
        f"or {_STAGES} without one",
        also=("stages", "sweeps"),
    )
    configurations: int | None = option(
        None, "M; by default enough for four electrons on a site, and more in a long run"
    )
    hot: float = option(2e-2, "the first temperature, over an electron's share of the energy")
    cold: float = option(1e-4, "the last one, before a quench")


def _solve(
    problem: CoulombProblem, options: SwapOptions, rng: np.random.Generator, monitor: Monitor
) -> Outcome:
    seconds, electrons = monitor.seconds_left(), problem.electrons
    stages = options.max_iterations or (_STAGES if seconds == math.inf else math.inf)
    tree = Tree.over(problem.points)
    masses = attainable_masses(problem)[tree.order]
    # With stages to count, the plan must not depend on the clock.
    count = options.configurations or _count(problem, seconds if stages == math.inf else 4)
    shares = np.arange(count * electrons).reshape(electrons, count).T.copy()
    centres, homes, clashes = _shares_of(tree.points, masses, count, electrons)
    if not problem.keeps_apart:
        clashes[:] = 0
    orders = [_turned_order(problem, tree.order[homes], rng) for _ in range(_ORDERS)]

    # In units where a pair's mean repulsion at the start is 1, which single precision can hold.
    energies = pool_energies(
        shares.astype(np.uint32), centres, kernel_cost(problem.cost, problem.points)
    )
    unit = float(np.median(energies)) / math.comb(electrons, 2)
    stretch, cost = problem.cost.in_units_of(unit)
    scaled_cost = kernel_cost(cost, problem.points * stretch)
    geometry = (centres * stretch).astype(np.float32), clashes, scaled_cost

    def solution() -> Solution:
        plan = cut_at_sites(shares / count, np.full(count, 1 / count), masses)
        return Solution(configurations=tree.order[plan.sites], weights=plan.weights)

    monitor.start(problem, 0.0, solution)
    reach, least_reach = float(count), _LEAST_REACH * shares.size / problem.n_sites
    sweeps = max(_OFFERS_A_STAGE // shares.size, 1)
    stage = 0
    while stage < stages and not monitor.out_of_time():
        stage += 1
        done = stage / stages
        if seconds < math.inf:
            done = max(done, 1 - monitor.seconds_left() / seconds)
        heat = options.hot * (options.cold / options.hot) ** done if done < _QUENCH_FROM else 0.0
        order, temperature = orders[stage % _ORDERS], heat * (electrons - 1) / 2
        taken = swap_shares(shares, *geometry, order, math.ceil(reach), temperature, sweeps, rng)
        reach = min(max(reach * np.clip(taken / _TAKEN, 0.5, 1.5), least_reach), shares.size / 2)
        monitor.iterate(stage, taken, solution)
    if stage == stages:
        return Outcome(
            solution(), Status.ITERATION_LIMIT, "It has cooled in all its stages.", stage
        )
    return Outcome(solution(), Status.TIME_LIMIT, "It has cooled for all its time.", stage)


def _count(problem: CoulombProblem, seconds: float) -> int:
    """Of configurations. More of them straddle less, and take longer to anneal."""
    in_time = _SHARES_IN_A_SECOND * math.sqrt(min(max(seconds, 0), _LONGEST))
    count = math.ceil(max(_SHARES_A_SITE * problem.n_sites, in_time) / problem.electrons)
    # On equal masses, no share straddles if their number is a multiple of the sites'.
    period = problem.n_sites // math.gcd(problem.n_sites, problem.electrons)
    if np.ptp(problem.masses) < 1e-9 / problem.n_sites and period <= 8 * count:
        return period * math.ceil(count / period)
    return count


def _shares_of(
    points: Floats, masses: Floats, count: int, electrons: int
) -> tuple[Floats, Indices, Indices]:
    """Each share's centre of mass, the site of its middle, and the shares that it could meet."""
    total = count * electrons
    borders, edges = total * np.append(0, np.cumsum(masses)), np.arange(total + 1)
    moments = total * np.cumsum(masses[:, None] * (points - masses @ points), axis=0)
    centres = [np.diff(np.interp(edges, borders, np.append(0, axis))) for axis in moments.T]
    begins, sliver = edges[:-1], _SLIVER * total
    first, home, last = (
        borders[1:-1].searchsorted(begins + part) for part in (sliver, 0.5, 1 - sliver)
    )
    # Shares that are `count` apart are never on one site at once, as none holds more than 1/N.
    low = np.maximum(np.floor(borders[first] + sliver), begins - count + 1)
    high = np.minimum(np.ceil(borders[last + 1] - sliver), begins + count)
    return np.column_stack(centres), home, np.column_stack([low, high]).astype(np.int64)


def _turned_order(problem: CoulombProblem, homes: Indices, rng: np.random.Generator) -> Indices:
    """The shares along a tree of the sites, turned at random so that its cuts are elsewhere."""
    rotation, _ = np.linalg.qr(rng.standard_normal((problem.dimension,) * 2))
    places = np.argsort(Tree.over(problem.points @ rotation).order)
    return np.argsort(places[homes], kind="stable")


def _memory(problem: CoulombProblem, options: SwapOptions) -> float:
    count = options.configurations or _count(problem, _LONGEST)
    return problem.electrons * (250.0 * count + 32 * problem.n_sites)


SOLVER = Solver(
    summary="A baseline: configurations of equal weight that swap electrons under annealing",
    options=SwapOptions,
    solve=_solve,
    memory=_memory,
    memory_power=lambda problem: 1,
    prepare=load_kernels,
)
