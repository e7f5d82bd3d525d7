"""The four steps of docs/multiscale.md, and the decision when a run has done enough."""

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
from mmotbench.solvers.multiscale import messages
from mmotbench.solvers.multiscale.bracket import Bracket
from mmotbench.solvers.multiscale.budget import Budget
from mmotbench.solvers.multiscale.levels import levels
from mmotbench.solvers.multiscale.pool import Pool, list_length
from mmotbench.solvers.options import Options, option

_COARSE_ROUNDS = 20  # a coarse level only starts the next, so it need not converge
_FINE_ENOUGH = 1e-4  # a gap below which a plan is not polished just to ease the search
_NEGLIGIBLE = 0.01  # of the target: the weight that a plan may drop, to stay small
_WORTH_PROVING = 0.8  # of tol: a wider estimated gap leaves the search too little slack
_SLACK_USED = 0.9  # the rest is for the violations that the search finds
# What the target is multiplied by when the plan, or the search, shows that it was too loose.
_TIGHTER, _TIGHTER_AFTER_A_SEARCH = 0.9, 0.7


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
    run = _Run(problem, options, monitor)
    coarsest, *finer = levels(problem, run.tree, attainable_masses(problem))  # 1. Levels
    pool = Pool.at_random(coarsest, rng, run.counts, run.budget.must_hurry)
    for level in finer:
        run.improve_coarse(pool)  # 2. Weights, and 3. New configurations, in rounds
        pool = pool.refined(level)  # 4. Refinement
    while True:
        run.improve_finest(pool)
        if outcome := run.conclude(pool):
            return outcome


class _Run:
    """The rounds of one solve, and the decision when to end them."""

    def __init__(
        self, problem: CoulombProblem, options: MultiscaleOptions, monitor: Monitor
    ) -> None:
        self._problem, self._options, self._monitor = problem, options, monitor
        self._tol = options.tol or _default_tol(problem.n_sites)
        # A better plan leaves more of tol as slack for the search, which is what takes long.
        # It also finds, on coarse levels, the rare configurations that feasibility needs.
        self._target = min(self._tol / 2, max(self._tol / 10, _FINE_ENOUGH))
        self._iterations = 0
        self._cap: Status | None = None
        self.counts = Counter(rounds=0, newton_steps=0, cg_steps=0, returns=0, checks=0)
        self.budget = Budget(monitor, with_proof=options.certificate)
        self.tree = Tree.over(problem.points)
        self._bracket = Bracket(problem, self.tree)

    def improve_coarse(self, pool: Pool) -> None:
        for _ in range(_COARSE_ROUNDS):
            self._monitor.say(f"a coarse level of {pool.level.n_sites} cells, gap {pool.gap:.1e}")
            pool.take_round(self._target)
            if pool.gap <= self._target or self.budget.must_settle():
                return

    def improve_finest(self, pool: Pool) -> None:
        """Until the pool's own estimate of its gap is on target, or a cap is reached."""

        def iterate() -> Solution:
            plan = self._bracket.plan_of(pool)
            return Solution(configurations=plan.sites, weights=plan.weights)

        while True:
            pool.take_round(self._target)
            self._iterations += 1
            if self._iterations == 1:  # before this round there were no weights to show
                self._monitor.start(self._problem, self._tol, iterate, self.counts)
            self._monitor.iterate(self._iterations, pool.gap, iterate)
            if self.budget.must_settle():
                self._cap = Status.TIME_LIMIT
            elif self._iterations == self._options.max_iterations:
                self._cap = Status.ITERATION_LIMIT
            if self._cap or pool.gap <= self._target:
                return

    def conclude(self, pool: Pool) -> Outcome | None:
        """Make the plan feasible, and prove a bound. None if more rounds are needed first."""
        bracket, tol, cap = self._bracket, self._tol, self._cap
        pool.settle(self._target)
        bracket.offer_plan(pool, negligible=_NEGLIGIBLE * self._target)
        estimate = pool.estimate[bracket.places]
        unproven = 1 - bracket.value(estimate) / bracket.upper
        if unproven > _WORTH_PROVING * tol and not cap:
            self._target *= _TIGHTER
            return None
        if not self._options.certificate:
            status = cap if cap and unproven > tol else Status.CONVERGED
            return self._ended(status, messages.unproven(unproven))

        proof = self._search(estimate, unproven)
        if bracket.gap <= tol:
            return self._ended(Status.CONVERGED, messages.proven(tol))
        if not proof.complete:
            status = cap or (Status.TIME_LIMIT if proof.short_of_time else Status.ITERATION_LIMIT)
            return self._ended(status, messages.out_of_reach(unproven))
        if cap:
            return self._ended(cap, messages.above_tol(unproven))
        pool.offer(bracket.places[proof.configurations])
        self._target *= _TIGHTER_AFTER_A_SEARCH
        return None

    def _search(self, dual: Floats, unproven: float) -> Proof:
        """With the part of tol that the plan leaves as its slack."""
        options = self._options
        asked_for = options.tol is not None or self.budget.is_limited  # else nobody expects a wait
        proof = prove(
            self._problem,
            dual,
            _SLACK_USED * max(self._tol - unproven, unproven / 4) * self._bracket.upper,
            mend=True,
            threads=options.threads,
            max_checks=options.max_checks or (MAX_CHECKS if asked_for else MAX_CHECKS / 10),
            seconds=self._monitor.seconds_left(),
            say=self._monitor.say,
        )
        self.counts["checks"] += proof.checks
        self._bracket.offer_dual(proof.dual)
        return proof

    def _ended(self, status: Status, message: str) -> Outcome:
        solution = self._bracket.solution()
        return Outcome(solution, status, message, self._iterations, dict(self.counts))


def _default_tol(n_sites: int) -> float:
    """The search's work grows fast with the sites, and falls with the slack."""
    return float(np.clip(1e-5 * (n_sites / 2000) ** 2, 1e-5, 1e-3))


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
