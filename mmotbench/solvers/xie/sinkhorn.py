"""The baseline of Xie et al.: POT's Sinkhorn in logarithms, rounded to a feasible plan."""

import math
from dataclasses import dataclass

import numpy as np
import ot

from mmotbench.problems.solution import Solution
from mmotbench.problems.two_marginal import TwoMarginalProblem
from mmotbench.solvers.interface import Monitor, Outcome, Solver, Status
from mmotbench.solvers.options import Options, option
from mmotbench.transport.rounding import round_to_marginals

_SECONDS_AN_ENTRY = 7e-8  # of a sweep, roughly


@dataclass(frozen=True, kw_only=True)
class LogSinkhornOptions(Options):
    accuracy: float = option(
        1e-2, "ε: the entropy's weight is ε / (4 ln n)", also=("epsilon", "reg")
    )
    tol: float = option(1e-9, "stop at this 2-norm of a marginal's error", at_least=0)
    max_iterations: int = option(10_000, "Sinkhorn sweeps")


def _solve(
    problem: TwoMarginalProblem,
    options: LogSinkhornOptions,
    rng: np.random.Generator,
    monitor: Monitor,
) -> Outcome:
    marginals, costs = (problem.row_masses, problem.col_masses), problem.cost_matrix()
    weight = options.accuracy / (4 * math.log(max(problem.n_sites, 2)))
    plan, duals, sweeps = np.outer(*marginals), None, 0

    def solution() -> Solution:
        return Solution.of_matrix(round_to_marginals(plan, *marginals))

    monitor.start(problem, options.tol, solution)
    status, message = Status.ITERATION_LIMIT, "Stopped at max_iterations."
    while sweeps < options.max_iterations:
        # POT has no callback, so it runs in stretches that grow, each from the last one's duals.
        stretch = min(max(sweeps // 4, 3), 200, options.max_iterations - sweeps)
        affordable = monitor.seconds_left() / (_SECONDS_AN_ENTRY * costs.size)
        stretch = int(max(min(stretch, affordable), 1))
        plan, log = ot.bregman.sinkhorn_log(
            *marginals, costs, weight, stretch, options.tol, log=True, warn=False, warmstart=duals
        )
        duals, sweeps = (log["log_u"], log["log_v"]), sweeps + log["niter"] + 1
        monitor.iterate(sweeps, log["err"][-1], solution)
        if log["err"][-1] < options.tol:
            status, message = Status.CONVERGED, "The marginals' error is below tol."
            break
        if monitor.out_of_time():
            status, message = Status.TIME_LIMIT, "Stopped at the time limit."
            break
    with monitor.off_the_clock():
        return Outcome(solution(), status, message, sweeps)


LOG_SINKHORN = Solver(
    summary="POT's Sinkhorn in logarithms, rounded as Altschuler et al. do",
    options=LogSinkhornOptions,
    solve=_solve,
    memory=lambda problem, options: 80.0 * np.prod(problem.shapes),
    longest_step=lambda problem, options: 3 * _SECONDS_AN_ENTRY * np.prod(problem.shapes),
    kinds=(TwoMarginalProblem,),
)
