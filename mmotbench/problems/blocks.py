"""Problem (1.1) of Hu et al.: a smooth objective over several transport polytopes."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mmotbench.arrays import Floats, Indices
from mmotbench.errors import InputError
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.inputs import real_array


class BlockProblem:
    """Minimise `objective(plans)`, where plan i has the row and column sums `marginals[i]`.

    `marginals` holds a pair of positive vectors with equal totals for each block. Blocks may
    differ in size. `objective(plans)` and `gradient(plans, block)` get a list of dense, read-only
    arrays.

    `sampled_gradient(plans, block, rows, cols)` gives the gradient on those entries only, from a
    list of `scipy.sparse.csr_array`. The sampled methods call it where it is given, and otherwise
    pick their entries from `gradient`.
    """

    electrons = None

    def __init__(
        self,
        marginals: Sequence[tuple[ArrayLike, ArrayLike]],
        objective: Callable[[list[Floats]], float],
        gradient: Callable[[list[Floats], int], ArrayLike],
        sampled_gradient: Callable[[list[Any], int, Indices, Indices], ArrayLike] | None = None,
        *,
        name: str = "custom",
    ) -> None:
        if not len(marginals):
            raise InputError("marginals is empty. Give a pair of vectors for each block.")
        if not (callable(objective) and callable(gradient) and callable(sampled_gradient or len)):
            raise InputError("objective, gradient and sampled_gradient must be functions.")
        self.marginals = [_checked_pair(block, pair) for block, pair in enumerate(marginals)]
        self.objective, self.gradient, self.sampled_gradient = objective, gradient, sampled_gradient
        self.name = name

    @property
    def shapes(self) -> list[tuple[int, int]]:
        return [(len(rows), len(cols)) for rows, cols in self.marginals]

    @property
    def n_sites(self) -> int:
        """The longest marginal's length, which stands for K in the solvers' defaults."""
        return max(map(max, self.shapes))

    def without_empty_sites(self) -> "BlockProblem":
        return self


def _checked_pair(block: int, pair: tuple[ArrayLike, ArrayLike]) -> tuple[Floats, Floats]:
    given = pair if isinstance(pair, Iterable) else []
    vectors = [real_array(f"Block {block}'s marginal", one) for one in given]
    if len(vectors) != 2 or any(vector.ndim != 1 or not vector.size for vector in vectors):
        raise InputError(f"Block {block} needs two vectors: its row sums and its column sums.")
    rows, cols = vectors
    for vector in vectors:
        if not (np.isfinite(vector) & (vector > 0)).all():
            raise InputError(
                f"Block {block} has a mass that is not positive and finite. Leave out empty sites."
            )
    if not np.isclose(rows.sum(), cols.sum(), rtol=1e-6, atol=0):
        raise InputError(
            f"Block {block}'s marginals sum to {rows.sum():g} and {cols.sum():g}. Make them equal."
        )
    cols *= rows.sum() / cols.sum()
    rows.flags.writeable = cols.flags.writeable = False
    return rows, cols


def monge_problem(problem: CoulombProblem, penalty: float = 1.0) -> BlockProblem:
    """Problem (5.4) in plain dense NumPy, for a problem whose masses are all positive."""
    masses, costs = problem.masses, problem.costs_apart()
    first = costs + np.diag(problem.collision_costs(penalty))

    def interaction(plan: Floats) -> Floats:
        given_first = plan / masses[:, None]
        return given_first @ costs + problem.collision_costs(penalty)[:, None] * given_first

    def gradient(plans: list[Floats], block: int) -> Floats:
        return first + interaction(sum(plans[:block] + plans[block + 1 :], np.zeros_like(costs)))

    def objective(plans: list[Floats]) -> float:
        halves = (np.vdot(plan, first + gradient(plans, block)) for block, plan in enumerate(plans))
        return float(sum(halves) / 2)

    marginals = [(masses, masses)] * (problem.electrons - 1)
    return BlockProblem(marginals, objective, gradient, name=problem.name)
