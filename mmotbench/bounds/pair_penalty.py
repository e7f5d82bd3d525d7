"""The augmented Lagrangian of the pair bound on one level, in single precision.

A site's unknowns are a row: its vector b, and then its offset a. The pairs come in tiles.
"""

import itertools
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from mmotbench.arrays import Floats
from mmotbench.bounds.lbfgs import Vector, descent
from mmotbench.bounds.levels import TreeLevel
from mmotbench.kernels.pairs import pair_pressures
from mmotbench.threads import Team

_TILE = 256  # sites a side: its products stay in the processor's cache
_MULTIPLIERS_UP_TO = 3000  # sites. Beyond, a plain penalty serves, and memory is linear in them.
_LIGHTEST = 1e-9  # of the mean occupancy: what single precision can still weigh
_FIRST_STEP = 0.5

_Tile = tuple[int, int]


def first_penalty(level: TreeLevel, coarser: float) -> float:
    """After the `coarser` level's last. A new level starts far off, and would stick at a high one.

    Without multipliers, only a high one gives a good bound, but the start is nearer.
    """
    if level.n_sites <= _MULTIPLIERS_UP_TO:
        return min(coarser / 8, 100)
    return min(coarser / 2, 5000)


class PairPenalty:
    def __init__(self, level: TreeLevel, team: Team, tick: Callable[[], None]) -> None:
        """The level's repulsions must be of order 1. `tick` is told of each evaluation."""
        self._level, self._team, self._tick = level, team, tick
        self._weights = np.maximum(level.occupancy, _LIGHTEST * level.occupancy.mean())
        self._spans = [slice(first, first + _TILE) for first in range(0, level.n_sites, _TILE)]
        sites = np.vstack([level.points.T, self._weights]).astype(np.float32)
        self._sites = [np.ascontiguousarray(sites[:, span]) for span in self._spans]
        self._tiles = list(itertools.combinations_with_replacement(range(len(self._spans)), 2))
        self._multipliers: dict[_Tile, Vector] = {}
        self._no_multipliers = np.zeros((_TILE, _TILE), dtype=np.float32)
        self._pressed = 0.3  # the share of the pairs that the penalty acts on

    def round(self, unknowns: Floats, penalty: float) -> Iterator[Floats]:
        """Ever better unknowns at this penalty, one for each evaluation."""
        unknowns, spreads = self._on_principal_axes(unknowns)
        # The Hessian's diagonal, were the pressed pairs drawn at random.
        stiffness = penalty * max(self._pressed, 1e-3)
        diagonal = np.append(1 + stiffness * spreads, stiffness * self._level.electrons)
        scale = (np.outer(self._weights, diagonal) ** -0.5).astype(np.float32)

        def evaluate(point: Vector) -> tuple[float, Vector]:
            value, gradient = self._evaluate(point * scale, penalty)
            return value, gradient * scale

        start = (unknowns / scale).astype(np.float32)
        return (
            (point * scale).astype(np.float64) for point in descent(evaluate, start, _FIRST_STEP)
        )

    def update_multipliers(self, unknowns: Floats, penalty: float) -> None:
        if self._level.n_sites <= _MULTIPLIERS_UP_TO:
            self._evaluate(unknowns.astype(np.float32), penalty, update=True)

    def _on_principal_axes(self, unknowns: Floats) -> tuple[Floats, Floats]:
        """Centred and turned, which changes no constraint; and the vectors' second moments."""
        vectors, offsets = unknowns[:, :-1].astype(np.float64), unknowns[:, -1]
        centre = np.average(vectors, axis=0, weights=self._weights)
        vectors -= centre
        offsets = offsets + vectors @ centre + centre @ centre / 2
        spreads, axes = np.linalg.eigh(vectors.T @ (self._weights[:, None] * vectors))
        return np.column_stack([vectors @ axes, offsets]), spreads

    def _evaluate(
        self, unknowns: Vector, penalty: float, update: bool = False
    ) -> tuple[float, Vector]:
        self._tick()
        electrons, weights = self._level.electrons, self._weights.astype(np.float32)[:, None]
        vectors, offsets, ones = unknowns[:, :-1], unknowns[:, -1:], np.ones_like(weights)
        # The products of these rows are b_i·b_j + a_i + a_j.
        left, right = np.hstack([unknowns, ones]), np.hstack([vectors, ones, offsets])
        work = partial(self._press, left, right, weights * right[:, :-1], penalty, update)
        shares = [self._tiles[turn :: self._team.size] for turn in range(self._team.size)]
        squares, pressed, gradients = zip(*self._team.map(work, shares), strict=True)
        self._pressed, gradient = sum(pressed) / electrons**2, np.sum(gradients, axis=0)
        gradient[:, :-1] += vectors
        gradient[:, -1] -= electrons - 1
        lengths = np.einsum("ij,ij->i", vectors, vectors, dtype=np.float64)
        bound = self._weights @ ((electrons - 1.0) * offsets[:, 0].astype(np.float64) - lengths / 2)
        return float(sum(squares) / (4 * penalty) - bound), weights * gradient

    def _press(
        self,
        left: Vector,
        right: Vector,
        weighted: Vector,
        penalty: float,
        update: bool,
        tiles: list[_Tile],
    ) -> tuple[float, float, Vector]:
        squares, pressed, gradient = 0.0, 0.0, np.zeros_like(weighted)
        for tile in tiles:
            rows, columns = (self._spans[side] for side in tile)
            pressures = left[rows] @ right[columns].T
            own_squares, own_pressed = pair_pressures(
                pressures,
                self._multipliers.get(tile, self._no_multipliers),
                self._sites[tile[0]],
                self._sites[tile[1]],
                self._level.kernel_cost,
                penalty,
            )
            copies = 1 if rows == columns else 2  # its mirror image is not in the list
            squares, pressed = squares + copies * own_squares, pressed + copies * own_pressed
            if own_pressed:
                gradient[rows] += pressures @ weighted[columns]
                if copies == 2:
                    gradient[columns] += pressures.T @ weighted[rows]
            if update:
                self._multipliers[tile] = pressures
        return squares, pressed, gradient
