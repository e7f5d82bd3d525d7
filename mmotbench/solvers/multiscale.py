"""Our own solver for the full symmetric linear program. docs/multiscale.md explains it."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from mmotbench.arrays import Floats
from mmotbench.bounds.certificate import MAX_CHECKS, Proof, prove
from mmotbench.bounds.tree import Tree
from mmotbench.kernels.compile import load_kernels
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.solution import Solution
from mmotbench.problems.spacing import attainable_masses
from mmotbench.solvers.interface import Monitor, Outcome, Solver, Status
from mmotbench.solvers.options import Options, option
from mmotbench.solvers.pool.bracket import Bracket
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
    max_checks: int | None = option(
        None,
        "a search that is expected to take more settles for a weaker bound; 2e7 take a second. "
        "By default 3e10, or 3e9 where neither tol nor a time limit is given",
    )


def _solve(
    problem: CoulombProblem, options: MultiscaleOptions, rng: np.random.Generator, monitor: Monitor
) -> Outcome:
    tol = options.tol or float(np.clip(1e-5 * (problem.n_sites / 2000) ** 2, 1e-5, 1e-3))
    # A better plan leaves more of tol as slack for the search, which is what takes long.
    # It also finds, while the levels are coarse, the rare configurations that feasibility needs.
    target = min(tol / 2, max(tol / 10, 1e-4))
    counts = Counter(rounds=0, newton_steps=0, cg_steps=0, returns=0, checks=0)
    # The last of a limited time is kept for settling the plan, and for the certificate.
    reserve = (0.3 if options.certificate else 0.1) * min(monitor.seconds_left(), 1e300)

    def past(share_of_reserve: float) -> bool:
        return monitor.seconds_left() <= share_of_reserve * reserve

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

    bracket = Bracket(problem, tree)

    def iterate() -> Solution:
        plan = bracket.plan_of(pool)
        return Solution(configurations=plan.sites, weights=plan.weights)

    def ended(status: Status, message: str) -> Outcome:
        return Outcome(bracket.solution(), status, message, iterations, dict(counts))

    iterations = 0
    while True:
        pool.take_round(target)
        iterations += 1
        if iterations == 1:  # before this round there were no weights to show
            monitor.start(problem, tol, iterate, counts)
        monitor.iterate(iterations, pool.gap, iterate)
        stop = Status.ITERATION_LIMIT if iterations == options.max_iterations else None
        stop = Status.TIME_LIMIT if past(1) else stop
        if pool.gap > target and not stop:
            continue
        pool.settle(target)
        bracket.offer_plan(pool, negligible=target / 100)
        estimate = pool.estimate[bracket.places]
        unproven = 1 - bracket.value(estimate) / bracket.upper
        if unproven > 0.8 * tol and not stop:
            target *= 0.9
            continue
        about = f"Local search puts the gap at {unproven:.1e}"
        if not options.certificate:
            status = stop if stop and unproven > tol else Status.CONVERGED
            return ended(status, f"{about}, unproven.")

        slack = 0.9 * max(tol - unproven, unproven / 4) * bracket.upper
        proof = _prove(problem, estimate, slack, options, monitor)
        counts["checks"] += proof.checks
        bracket.offer_dual(proof.dual)
        if bracket.gap <= tol:
            return ended(Status.CONVERGED, f"The gap is proven to be below {tol:.2g}.")
        if not proof.complete:
            status = stop or (Status.TIME_LIMIT if proof.short_of_time else Status.ITERATION_LIMIT)
            return ended(
                status,
                f"{about}, but that would take too long to prove: the bound, if any, is weaker.",
            )
        if stop:
            return ended(stop, f"{about}, which is above tol.")
        pool.offer(bracket.places[proof.configurations])
        target *= 0.7


def _prove(
    problem: CoulombProblem,
    dual: Floats,
    slack: float,
    options: MultiscaleOptions,
    monitor: Monitor,
) -> Proof:
    seconds = monitor.seconds_left()
    asked_for = options.tol is not None or seconds < np.inf  # else nobody expects a long wait
    return prove(
        problem,
        dual,
        slack,
        mend=True,
        threads=options.threads,
        max_checks=options.max_checks or (MAX_CHECKS if asked_for else MAX_CHECKS / 10),
        seconds=seconds,
        say=monitor.say,
    )


def _memory(problem: CoulombProblem, options: MultiscaleOptions) -> float:
    columns = 5 * problem.n_sites * list_length(problem.n_sites, problem.electrons)
    return columns * (100 + 50.0 * problem.electrons)


SOLVER = Solver(
    summary="Our own: a feasible plan and a proven lower bound for the full linear program",
    options=MultiscaleOptions,
    solve=_solve,
    memory=_memory,
    memory_power=lambda problem: 1,
    # Out of time, each level still takes one round.
    longest_step=lambda problem, options: 5e-5 * problem.n_sites * problem.electrons,
    prepare=load_kernels,
)
