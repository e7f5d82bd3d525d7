"""Our own solver for the full symmetric linear program. docs/multiscale.md explains it."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from mmotbench.arrays import Floats
from mmotbench.bounds.certificate import MAX_CHECKS, prove
from mmotbench.bounds.feasible import round_configurations
from mmotbench.bounds.tree import Tree, in_space
from mmotbench.kernels.compile import load_kernels
from mmotbench.kernels.pricing import pool_energies
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.solution import Configurations, Solution
from mmotbench.problems.spacing import attainable_masses
from mmotbench.solvers.interface import Monitor, Outcome, Solver, Status
from mmotbench.solvers.options import Options, option
from mmotbench.solvers.pool.levels import levels
from mmotbench.solvers.pool.pool import Pool, list_length

_COARSE_ROUNDS = 20


@dataclass(frozen=True, kw_only=True)
class MultiscaleOptions(Options):
    tol: float | None = option(
        None,
        "the relative gap to stop at; by default 1e-5 up to 2000 sites, rising to 1e-3 at 20,000",
        also=("gap",),
        at_least=1e-8,
        at_most=1,
    )
    max_iterations: int = option(300, "the most rounds on the finest level", also=("maxiter",))
    certificate: bool = option(
        True, "prove a lower bound; without it, stop at an estimate of the gap", also=("certify",)
    )
    threads: int = option(1, "for the certificate's search")
    max_checks: int = option(
        MAX_CHECKS, "a search that would take more settles for a weaker bound; 2e7 take a second"
    )


class _Bracket:
    """The best plan and the best proven dual so far, on the problem's own sites."""

    def __init__(self, problem: CoulombProblem, tree: Tree) -> None:
        self._problem, self._order = problem, tree.order
        self.places = np.argsort(tree.order)
        self.upper, self.lower = np.inf, 0.0
        self._dual: Floats | None = None

    def offer_plan(self, pool: Pool, negligible: float) -> None:
        problem = self._problem
        plan = round_configurations(problem, self.plan_of(pool, negligible))
        points = in_space(problem.points)
        energy = plan.weights @ pool_energies(
            plan.sites.astype(np.uint32), points, problem.softening
        )
        if energy < self.upper:
            self.upper, self._plan = float(energy), plan
            self._potential = pool.potential()[self.places]

    def offer_dual(self, dual: Floats | None) -> None:
        if dual is not None and self.value(dual) > self.lower:
            self.lower, self._dual = self.value(dual), dual

    def plan_of(self, pool: Pool, negligible: float = 0.0) -> Configurations:
        used = pool.weights > negligible / len(pool.weights)
        return Configurations(self._order[pool.columns.sites[used]], pool.weights[used])

    def value(self, dual: Floats) -> float:
        return float(self._problem.electrons * self._problem.masses @ dual)

    @property
    def gap(self) -> float:
        return 1 - self.lower / self.upper

    def solution(self) -> Solution:
        return Solution(
            configurations=self._plan.sites,
            weights=self._plan.weights,
            potential=self._potential - self._potential.min(),
            dual=self._dual,
        )


def _solve(
    problem: CoulombProblem, options: MultiscaleOptions, rng: np.random.Generator, monitor: Monitor
) -> Outcome:
    tol = options.tol or float(np.clip(1e-5 * (problem.n_sites / 2000) ** 2, 1e-5, 1e-3))
    counts = Counter(rounds=0, newton_steps=0, cg_steps=0, checks=0)
    # The last of a limited time is kept for settling the plan, and for the certificate.
    reserve = (0.3 if options.certificate else 0.1) * min(monitor.seconds_left(), 1e300)

    def past(share_of_reserve: float) -> bool:
        return monitor.seconds_left() <= share_of_reserve * reserve

    # A better plan leaves more of tol as slack for the search, which is what takes long.
    target = min(tol / 2, max(tol / 10, 1e-4)) if options.certificate else tol / 2
    tree = Tree.over(problem.points)
    coarsest, *finer = levels(problem, tree, attainable_masses(problem))
    pool = Pool.at_random(coarsest, rng, counts, lambda: past(0.5))
    for level in finer:
        for _ in range(_COARSE_ROUNDS):
            monitor.say(f"a coarse level of {pool.level.n_sites} cells, gap {pool.gap:.1e}")
            pool.take_round(target)
            if pool.gap <= target or past(1):
                break
        pool = pool.refined(level)

    bracket, iterations = _Bracket(problem, tree), 0

    def iterate() -> Solution:
        plan = bracket.plan_of(pool)
        return Solution(configurations=plan.sites, weights=plan.weights)

    monitor.start(problem, tol, iterate, counts)
    while True:
        pool.take_round(target)
        iterations += 1
        monitor.iterate(iterations, pool.gap, iterate)
        cut_short = past(1) or iterations == options.max_iterations
        if pool.gap > target and not cut_short:
            continue
        pool.settle(target)
        bracket.offer_plan(pool, negligible=target / 100)
        estimate = pool.estimate[bracket.places]
        unproven = 1 - bracket.value(estimate) / bracket.upper
        if unproven > 0.8 * tol and not cut_short:
            target *= 0.9
            continue
        if not options.certificate:
            converged, message = unproven <= tol, f"The gap is about {unproven:.1e}, unproven."
            break
        proof = prove(
            problem,
            estimate,
            0.9 * max(tol - unproven, unproven / 4) * bracket.upper,
            mend=True,
            threads=options.threads,
            max_checks=options.max_checks,
            seconds=monitor.seconds_left(),
            say=monitor.say,
        )
        counts["checks"] += proof.checks
        bracket.offer_dual(proof.dual)
        converged = bracket.gap <= tol
        if converged or cut_short or not proof.complete:
            message = f"The gap is proven to be below {tol:.2g}."
            if not converged:
                message = f"The gap is about {unproven:.1e}" + (
                    ", which is above tol."
                    if proof.complete
                    else ", but that would take too long to prove: the bound, if any, is weaker."
                )
            break
        pool.offer(bracket.places[proof.configurations])
        target *= 0.7

    timed = cut_short and iterations < options.max_iterations
    timed |= not cut_short and monitor.seconds_left() < np.inf
    stopped = Status.TIME_LIMIT if timed else Status.ITERATION_LIMIT
    status = Status.CONVERGED if converged else stopped
    return Outcome(bracket.solution(), status, message, iterations, dict(counts))


def _memory(problem: CoulombProblem, options: MultiscaleOptions) -> float:
    columns = 5 * problem.n_sites * list_length(problem.n_sites, problem.electrons)
    return columns * (100 + 50.0 * problem.electrons)


SOLVER = Solver(
    summary="Our own: a feasible plan and a proven lower bound for the full linear program",
    options=MultiscaleOptions,
    solve=_solve,
    memory=_memory,
    memory_power=lambda problem: 1,
    prepare=load_kernels,
)
