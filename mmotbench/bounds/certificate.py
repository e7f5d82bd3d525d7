"""The best lower bound that a dual can be proven to give, with the work and time allowed."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mmotbench.arrays import Floats, Indices
from mmotbench.bounds.search import Findings, Search
from mmotbench.kernels.compile import load_kernels
from mmotbench.problems.coulomb import CoulombProblem

MAX_CHECKS = 3 * 10**10
"""About 25 minutes of one core. A check of N electrons counts N² / 16 times."""

_FIRST_TRY = 2e6  # checks: a tenth of a second
_FOR_A_WEAKER_BOUND = 1.5e9


@dataclass(frozen=True)
class Proof:
    dual: Floats | None
    """Proven to violate no constraint, if any search has finished."""
    complete: bool
    """Whether that was the search with the slack that was asked for."""
    configurations: Indices
    """Violated ones, met on the way."""
    checks: int
    short_of_time: bool
    """Whether it is incomplete for that reason, rather than for `max_checks`."""


def prove(
    problem: CoulombProblem,
    dual: Floats,
    slack: float,
    *,
    mend: bool,
    threads: int = 1,
    max_checks: float = MAX_CHECKS,
    seconds: float = math.inf,
    say: Callable[[str], None] = lambda activity: None,
) -> Proof:
    """Lower the dual until it is feasible, as `Search.mend` or `Search.shift` does.

    A larger slack prunes sooner. So where the search with `slack` is out of reach, larger ones
    give a weaker bound. Only a search that has run to its end gives any.
    """
    load_kernels()
    deadline = time.perf_counter() + seconds
    search, scale = Search(problem, threads), 16 / problem.electrons**2
    attempts: list[Findings] = []

    def attempt(slack: float, expected: float, most: float, until: float) -> bool:
        def stop(checks: int) -> bool:
            say(f"proving the bound: {checks:.1e} of about {expected:.0e} checks")
            return checks > most or time.perf_counter() > until

        attempts.append((search.mend if mend else search.shift)(dual, slack, stop))
        return attempts[-1].dual is not None

    def proof(complete: bool, short_of_time: bool = False) -> Proof:
        proven = [found.dual for found in attempts if found.dual is not None]
        return Proof(
            max(proven, key=lambda one: problem.masses @ one, default=None),
            complete,
            np.concatenate([found.configurations for found in attempts]),
            sum(found.checks for found in attempts),
            short_of_time,
        )

    budget, began = min(_FIRST_TRY, max_checks) * scale, time.perf_counter()
    if attempt(slack, budget, budget, math.inf):
        return proof(complete=True)
    rate = threads * attempts[0].checks / (time.perf_counter() - began)

    def affordable(most: float = math.inf) -> float:
        return min(min(most, max_checks) * scale, 0.8 * rate * (deadline - time.perf_counter()))

    needed = search.expected_checks(dual, slack, 30 * max_checks * scale)
    if max(affordable() / 30, 1e8) < needed <= 30 * affordable():  # worth a closer look
        needed = search.expected_checks(dual, slack, affordable(), sample=40_000)
    if needed <= affordable() and attempt(
        slack, needed, 2 * max_checks * scale, deadline - min(seconds / 10, 60)
    ):
        return proof(complete=True)

    weakest, until = math.inf, math.inf
    while (weaker := _least_slack(search, dual, slack, budget)) < weakest / 1.5:
        if attempt(weaker, budget, 10 * budget, until):
            weakest = weaker
        if affordable(_FOR_A_WEAKER_BOUND) < 2 * budget:
            break
        budget, until = min(30 * budget, affordable(_FOR_A_WEAKER_BOUND)), deadline
    return proof(False, short_of_time=seconds < math.inf and needed <= max_checks * scale)


def _least_slack(search: Search, dual: Floats, wanted: float, budget: float) -> float:
    """At which the search should take no more than `budget` checks; infinite if none is of use."""
    high = float(2 * search.electrons * np.abs(dual).max())
    low = max(wanted, 1e-6 * high)
    if not (low < high and search.expected_checks(dual, high, budget) <= budget):
        return math.inf
    for _ in range(7):
        middle = math.sqrt(low) * math.sqrt(high)
        within = search.expected_checks(dual, middle, budget) <= budget
        low, high = (low, middle) if within else (middle, high)
    return high
