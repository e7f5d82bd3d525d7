"""The pair bound of docs/multiscale.md: a lower bound for any number of electrons."""

import itertools
import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from mmotbench.arrays import Floats
from mmotbench.bounds.budget import CHECKS_A_SECOND, Budget
from mmotbench.bounds.levels import TreeLevel, levels
from mmotbench.bounds.pair_penalty import PairPenalty, first_penalty
from mmotbench.bounds.tree import Tree
from mmotbench.kernels.compile import CostTable, load_kernels
from mmotbench.kernels.pairs import tighten_offsets
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.spacing import attainable_masses
from mmotbench.threads import Team

_FIRST_PENALTY, _GROWTH = 10.0, 2.0  # of the penalty, from one round to the next
_STEPS = {1: 100, 2: 40, 3: 40}  # of a round, by dimension. In 1D the bound can be far tighter.
_MOST_ROUNDS = 30
_STALLED = 0.02  # a round that closes less of the gap than this
_COARSE_GAIN = {1: 1e-4, 2: 1e-3, 3: 1e-3}  # of the energy: a round that gains less ends a level
_COARSE_SHARE = 0.25  # of the work or time that is left, for a coarse level
_REPAIR = 4  # evaluations that take as long as making a witness valid
_NO_REPULSION = math.inf  # as a softening
_TELLING_SECONDS = 0.1  # a shorter repair says little of this machine's speed


@dataclass(frozen=True)
class Witness:
    vectors: Floats
    offsets: Floats

    def dual(self, electrons: int) -> Floats:
        return (electrons - 1) * self.offsets - (self.vectors**2).sum(axis=1) / 2


def evaluation_checks(problem: CoulombProblem, n_sites: int | None = None) -> float:
    """The work of one pass over all pairs."""
    return (n_sites or problem.n_sites) ** 2 * (_rank(problem) + 40) / 2500 + 3000


def pair_bound(
    problem: CoulombProblem,
    energy: float,
    enough: float,
    *,
    threads: int = 1,
    budget: Budget | None = None,
    say: Callable[[str], None] = lambda activity: None,
) -> Witness | None:
    """Raise the bound until it is `enough`, or stalls, or the work or the time is used up.

    `energy` is that of a good plan. Every site must have mass. None if not even one pass over the
    pairs can be afforded.
    """
    load_kernels()
    pacing = _Pacing(problem, budget or Budget.from_now(math.inf))
    if not pacing.affords_a_repair():
        return None
    tree, unit = Tree.over(problem.points), energy / math.comb(problem.electrons, 2)
    every = [level.in_units_of(unit) for level in levels(problem, tree, attainable_masses(problem))]
    unknowns, penalty = _start(every[0], _rank(problem)), _FIRST_PENALTY
    with Team(threads) as team, np.errstate(all="ignore"):
        for level, finer in itertools.pairwise(every):
            pacing.begin(level.n_sites, _COARSE_SHARE)
            if not pacing.level.is_spent():
                last = _levelled_off(level, _rounds(level, unknowns, penalty, pacing, team, say))
                unknowns, penalty = last.unknowns, last.penalty
            unknowns = _interpolated(level, finer, unknowns)
            penalty = max(first_penalty(finer, penalty), _FIRST_PENALTY)
        pacing.begin(problem.n_sites, 1.0)
        rounds = _rounds(every[-1], unknowns, penalty, pacing, team, say)
        best = _best_of(every[-1], rounds, enough / unit)
    if best is None:
        return None
    unknowns = best.repaired[np.argsort(tree.order)]
    return Witness(unknowns[:, :-1] * math.sqrt(unit), unknowns[:, -1] * unit)


class _Pacing:
    """Shares a budget among the levels. What the last repair needs is held back."""

    def __init__(self, problem: CoulombProblem, budget: Budget) -> None:
        self._problem, self._budget = problem, budget
        self._seconds_a_check = 1 / CHECKS_A_SECOND  # until a repair has been timed

    def _less(self, budget: Budget, checks: float) -> Budget:
        return budget.holding_back(checks * self._seconds_a_check, checks)

    def _before_the_last_repair(self) -> Budget:
        return self._less(self._budget, _REPAIR * evaluation_checks(self._problem))

    def affords_a_repair(self) -> bool:
        """A moment beyond the time is worth having a bound at all."""
        return not self._before_the_last_repair().holding_back(seconds=-0.3).is_spent()

    def begin(self, n_sites: int, share: float) -> None:
        self._evaluation = evaluation_checks(self._problem, n_sites)
        self.level = self._less(self._before_the_last_repair().share(share), 2 * self._evaluation)

    def count_an_evaluation(self) -> None:
        self.level.spend(self._evaluation)

    def count_a_repair(self, seconds: float) -> None:
        self.level.spend(_REPAIR * self._evaluation)
        if seconds > _TELLING_SECONDS:
            self._seconds_a_check = seconds / (_REPAIR * self._evaluation)


@dataclass(frozen=True)
class _Round:
    unknowns: Floats
    penalty: float
    repaired: Floats
    bound: float
    """What the repaired unknowns prove."""


def _rounds(
    level: TreeLevel,
    unknowns: Floats,
    penalty: float,
    pacing: _Pacing,
    team: Team,
    say: Callable[[str], None],
) -> Iterator[_Round]:
    """At a growing penalty, while the level's budget lasts. There is at least result."""

    def tick() -> None:
        say(f"the pair bound on {level.n_sites} cells, round {number + 1}")
        pacing.count_an_evaluation()

    lagrangian = PairPenalty(level, team, tick)
    steps_a_round = max(_STEPS[level.dimension], 3 * level.electrons)
    for number in range(_MOST_ROUNDS):  # noqa: B007
        if not pacing.level.is_spent():
            steps = itertools.islice(lagrangian.round(unknowns, penalty), steps_a_round)
            for unknowns in steps:  # noqa: B007
                if pacing.level.is_spent():
                    break
        began = time.perf_counter()
        valid = _repaired(level, unknowns)
        pacing.count_a_repair(time.perf_counter() - began)
        dual = Witness(valid[:, :-1], valid[:, -1]).dual(level.electrons)
        yield _Round(unknowns, penalty, valid, float(level.occupancy @ dual))
        if pacing.level.is_spent():
            return
        lagrangian.update_multipliers(unknowns, penalty)
        penalty *= _GROWTH


def _levelled_off(level: TreeLevel, rounds: Iterator[_Round]) -> _Round:
    """The round to end a coarse level with."""
    least_gain, before = _COARSE_GAIN[level.dimension] * math.comb(level.electrons, 2), -math.inf
    for result in rounds:
        if not result.bound - before > least_gain:
            break
        before = result.bound
    return result


def _best_of(level: TreeLevel, rounds: Iterator[_Round], enough: float) -> _Round | None:
    """Of the rounds until one proves `enough`, or two in a row have stalled."""
    energy, best, highest, stalls = math.comb(level.electrons, 2), None, -math.inf, 0
    for result in rounds:
        gain = result.bound - highest
        if gain > 0 and np.isfinite(result.repaired).all():
            best, highest = result, result.bound
        stalls = 0 if gain > _STALLED * (energy - highest) else stalls + 1
        if highest >= enough or stalls == 2:
            break
    return best


def _rank(problem: CoulombProblem) -> int:
    """More adds next to nothing to the bound."""
    wanted = 6 * problem.electrons + 32 if problem.dimension == 1 else 4 * problem.electrons + 6
    return min(wanted, problem.n_sites)


def _start(level: TreeLevel, rank: int) -> Floats:
    """The leading eigenvectors of the repulsion, softened over the room that an electron has."""
    distances, occupancy = cdist(level.points, level.points), level.occupancy
    nearby = min(max(level.n_sites // (3 * level.electrons), 1), level.n_sites - 1)
    room = np.partition(distances, nearby)[:, nearby]
    costs = level.cost.of_squares(distances**2 + np.outer(room, room))
    means = np.average(costs, axis=1, weights=occupancy)
    offsets = means - np.average(means, weights=occupancy) / 2
    roots = np.sqrt(np.maximum(occupancy, 1e-3 * occupancy.mean()))
    values, vectors = eigh(np.outer(roots, roots) * (costs - offsets[:, None] - offsets))
    vectors = vectors[:, -rank:] * np.sqrt(np.abs(values[-rank:])) / roots[:, None]
    return np.column_stack([vectors, offsets])


def _interpolated(coarse: TreeLevel, fine: TreeLevel, unknowns: Floats) -> Floats:
    """Each fine site's value of a plane through its nearest cells' values, by least squares."""
    count = min({1: 3, 2: 8, 3: 14}[coarse.dimension], coarse.n_sites)
    distances, cells = KDTree(coarse.points).query(fine.points, list(range(1, count + 1)))
    reach = distances[:, -1:]
    weights = ((distances / reach) ** 2 + 0.02) ** -2
    apart = (coarse.points[cells] - fine.points[:, None]) / reach[:, :, None]
    terms = np.concatenate([np.ones_like(apart[:, :, :1]), apart], axis=2)
    normal = np.einsum("ik,ika,ikb->iab", weights, terms, terms) + np.diag([0, 0.01, 0.01, 0.01])
    shares = np.einsum("ik,ika,ia->ik", weights, terms, np.linalg.inv(normal)[:, 0])
    return sum((shares[:, [k]] * unknowns[cells[:, k]] for k in range(count)), np.zeros(1))


def _repaired(level: TreeLevel, unknowns: Floats) -> Floats:
    """With offsets that violate nothing. The first pass shares out the cuts."""
    vectors, offsets = unknowns[:, :-1].astype(np.float64), unknowns[:, -1].astype(np.float64)
    sites, height = np.ascontiguousarray(level.points.T), 32
    for share in (0.5, 1.0):
        for first in range(0, level.n_sites, height):
            rows = slice(first, first + height)
            products, cost = vectors[rows] @ vectors.T, level.kernel_cost
            if isinstance(cost, CostTable):  # it would smear a jump, so the cost itself counts
                squares = cdist(level.points[rows], level.points, "sqeuclidean")
                products, cost = products - level.cost.of_squares(squares), _NO_REPULSION
            tighten_offsets(products, first, sites, cost, share, offsets)
    return np.column_stack([vectors, offsets])
