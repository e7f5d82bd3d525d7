"""A baseline: configurations of equal weight that swap electrons under simulated annealing.

The mass is laid out along a tree of the sites, and cut into M · N equal shares. Each electron of M
configurations holds one, so every swap keeps the marginal. A share may straddle sites: it is
annealed at its centre of mass, and cut at the sites' borders in the end.
"""

import math
from dataclasses import dataclass

import numpy as np

from mmotbench.bounds.shares import Shares, evenly_dealt, period_of, plan_of_shares, turned_places
from mmotbench.bounds.tree import Tree
from mmotbench.kernels.compile import load_kernels
from mmotbench.kernels.energies import pool_energies
from mmotbench.kernels.swapping import swap_shares
from mmotbench.kernels.tabulation import kernel_cost
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.solution import Solution
from mmotbench.problems.spacing import attainable_masses
from mmotbench.solvers.interface import Monitor, Outcome, Solver, Status
from mmotbench.solvers.options import Options, option

_STAGES = 300  # where neither they nor the time are limited
_OFFERS_A_STAGE = 200_000
_QUENCH_FROM = 0.97  # of the run: from then on only gains are taken
_TAKEN = 0.15  # the fraction of the offers that their reach is adjusted to
_LEAST_REACH = 4  # in sites of the mean mass
_ORDERS = 8
_SHARES_A_SITE, _SHARES_IN_A_SECOND, _LONGEST = 4, 10_000, 3600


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
    shares = evenly_dealt(count, electrons)
    layout = Shares.of(tree.points, masses, count, electrons, problem.keeps_apart)
    centres, clashes, homes = layout.centres, layout.clashes, tree.order[layout.homes]
    places = (turned_places(problem.points, rng) for _ in range(_ORDERS))
    orders = [np.argsort(order[homes], kind="stable") for order in places]

    # In units where a pair's mean repulsion at the start is 1, which single precision can hold.
    energies = pool_energies(
        shares.astype(np.uint32), centres, kernel_cost(problem.cost, problem.points)
    )
    unit = float(np.median(energies)) / math.comb(electrons, 2)
    stretch, cost = problem.cost.in_units_of(unit)
    scaled_cost = kernel_cost(cost, problem.points * stretch)
    geometry = (centres * stretch).astype(np.float32), clashes, scaled_cost

    def solution() -> Solution:
        plan = plan_of_shares(shares, masses)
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
    period = period_of(problem.masses, problem.electrons, count)
    return period * math.ceil(count / period)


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
