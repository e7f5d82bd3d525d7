"""The search through all configurations for those with Σ dual[c] above energy(c)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mmotbench.arrays import Floats, Indices
from mmotbench.bounds.tree import Tree
from mmotbench.kernels.search import descend, explore
from mmotbench.kernels.tabulation import lines_below
from mmotbench.kernels.tree import affine_ceilings
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.threads import Team

_STRETCH = 30_000_000  # pairs of electrons between two looks at the clock: about 0.2 s


@dataclass(frozen=True)
class Findings:
    dual: Floats | None
    """Proven to violate no constraint. None if the search was stopped."""
    configurations: Indices
    """Some that the given dual violates by more than the slack."""
    checks: int


class Search:
    """Every site must have mass. The findings depend on `threads`, but not on their timing."""

    def __init__(self, problem: CoulombProblem, threads: int = 1) -> None:
        self._problem, self._threads, self.electrons = problem, threads, problem.electrons
        self._tree = Tree.over(problem.points)
        self._cost = lines_below(problem.cost, problem.points)
        self._depth = len(self._tree.generations())
        self._root = np.zeros((1, problem.electrons), dtype=np.uint32)

    def shift(self, dual: Floats, slack: float, stop: Callable[[int], bool]) -> Findings:
        """Lower the whole dual by its largest violation, or by `slack` if that is more.

        The configuration found is the most violated one. `stop` is told the checks so far.
        """
        return self._run(dual, slack, stop, mend=False)

    def mend(self, dual: Floats, slack: float, stop: Callable[[int], bool]) -> Findings:
        """Lower the whole dual by `slack`, and single sites by what is violated beyond it."""
        return self._run(dual, slack, stop, mend=True)

    def expected_checks(
        self, dual: Floats, slack: float, limit: float, sample: int = 2000
    ) -> float:
        """An estimate, from a random sample of the tuples at each depth. It ends at `limit`.

        It is often off by a factor of two or three.
        """
        cells, rng = self._cells(dual[self._tree.order]), np.random.default_rng(0)
        links, sizes = self._tree.links, np.log(np.diff(self._tree.links[:, :2])[:, 0])
        tuples, stands_for, total = self._root.T, np.ones(1), 0.0
        while len(stands_for) and total <= limit:
            total += stands_for.sum()
            # A tuple of large cells is rare, but has much below it: draw it more often.
            promise = stands_for * np.exp(sizes[tuples].sum(axis=0) / 3)
            chance = np.minimum(sample * promise / promise.sum(), 1)
            drawn = np.diff(np.floor(np.cumsum(chance) + rng.random()), prepend=0) > 0
            tuples, split = descend(
                np.ascontiguousarray(tuples[:, drawn]), links, cells, self._cost, slack
            )
            stands_for = np.repeat((stands_for[drawn] / chance[drawn])[split], 2)
        return total

    def _rounding_margin(self, dual: Floats) -> float:
        """More than the rounding error of any check that could decide either way."""
        return float(32 * self.electrons**3 * np.finfo(float).eps * np.abs(dual).max())

    def _cells(self, values: Floats) -> Floats:
        tree = self._tree
        ceilings = affine_ceilings(tree.points, tree.links, tree.boxes, values)
        return np.hstack([tree.boxes, ceilings, tree.links[:, :2]])

    def _run(self, dual: Floats, slack: float, stop: Callable[[int], bool], mend: bool) -> Findings:
        tree, electrons = self._tree, self.electrons
        values, masses = dual[tree.order], self._problem.masses[tree.order]
        cells, pending, found, checks = self._cells(values), self._root, [self._root[:0]], 0
        stretch = 1000

        def work(share: np.ndarray) -> tuple[np.ndarray, float, np.ndarray, int, Floats]:
            cuts = np.zeros(len(values))
            geometry = self._depth, tree.links, cells, self._cost
            return *explore(share, *geometry, slack, stretch, masses, cuts, mend), cuts

        with Team(self._threads) as team:
            while len(pending) and not (checks and stop(checks)):
                shares = [pending[turn :: self._threads].copy() for turn in range(self._threads)]
                left, slacks, met, counts, cuts = zip(*team.map(work, shares), strict=True)
                pending, checks = np.concatenate(left), checks + sum(counts)
                if mend and any(map(len, met)):
                    values = values - np.max(cuts, axis=0)
                    cells, found = self._cells(values), [*found, *met]
                elif max(slacks) > slack:
                    slack, found = max(slacks), [met[np.argmax(slacks)]]
                stretch = min(4 * stretch, 2 * _STRETCH // electrons**2 + 1)

        proven = np.empty(len(values))
        proven[tree.order] = values - slack / electrons
        proven -= self._rounding_margin(np.concatenate([dual, proven])) / electrons
        return Findings(None if len(pending) else proven, tree.order[np.concatenate(found)], checks)
