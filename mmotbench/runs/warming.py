"""The small problem on which a user's method is warmed up, and whether it still needs that."""

import contextlib
import weakref
from collections.abc import Callable
from typing import Any

import numpy as np

from mmotbench.problems.blocks import BlockProblem
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.kinds import Problem
from mmotbench.problems.two_marginal import TwoMarginalProblem
from mmotbench.solvers import registry
from mmotbench.solvers.external.functions import load_function

_SITES, _NAME = 12, "warm-up"
_warmed: weakref.WeakKeyDictionary[Any, set[object]] = weakref.WeakKeyDictionary()


def needs_warming(method: str | Callable[..., Any], problem: Problem) -> bool:
    """True once in a process, for each function and kind of problem."""
    function = method if callable(method) else load_function(registry.function_of(method))
    kind: object = type(problem)
    if isinstance(problem, CoulombProblem):
        kind = problem.dimension, problem.electrons, bool(problem.softening)
    with contextlib.suppress(TypeError):  # not every callable can be a weak key
        if kind in (kinds := _warmed.setdefault(function, set())):
            return False
        kinds.add(kind)
    return True


def small_like(problem: Problem) -> Problem:
    rng, masses = np.random.default_rng(0), np.full(_SITES, 1 / _SITES)
    if isinstance(problem, CoulombProblem):
        count = max(_SITES, 2 * problem.electrons)
        points = rng.random((count, problem.dimension)) / 2 + np.arange(count)[:, None]
        return CoulombProblem(
            points, np.ones(count), problem.electrons, softening=problem.softening, name=_NAME
        )
    costs = rng.random((_SITES, _SITES))
    if isinstance(problem, TwoMarginalProblem):
        return TwoMarginalProblem(masses, masses, costs, name=_NAME)
    return BlockProblem(
        [(masses, masses)] * len(problem.shapes),
        lambda plans: float(np.vdot(sum(plans), costs)),
        lambda plans, block: costs,
        name=_NAME,
    )
