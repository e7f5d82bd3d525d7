"""The Euclidean projection onto a transport polytope, by semismooth Newton on the dual.

The projection of Z is (Z + u ⊕ v)₊, where u and v minimise the convex, piecewise quadratic

    φ(u, v) = ½ ‖(Z + u ⊕ v)₊‖² − a·u − b·v.

Where Z's entries dwarf the masses, as in PALM, this is nearly a linear program, and Newton's steps
from afar are tiny. So the masses start enlarged and shrink in stages.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from mmotbench.arrays import Floats, Indices
from mmotbench.kernels.projection import conjugate_gradients, positive_entries
from mmotbench.solvers.blocks.plans import Pattern, Plan

_SHRINK = 4.0  # of the masses, from stage to stage
_FILLS_IN = 1.2  # entries a line above which a factorisation costs more than iterating
_STAGE_TOLERANCE = 0.3  # an early stage may miss each mass by this fraction


@dataclass(frozen=True)
class Projection:
    plan: Plan
    col_shift: Floats
    newton_steps: int
    solved: bool


def project(
    matrix: Floats,
    row_masses: Floats,
    col_masses: Floats,
    col_shift: Floats,
    tolerance: float,
    max_steps: int,
) -> Projection:
    """From the warm start `col_shift`, until no line's sum is off by `tolerance` of its mass."""
    n_rows = len(row_masses)
    masses = np.concatenate([row_masses, col_masses])
    row_shift = -(matrix + col_shift).max(axis=1)
    reach = -(matrix + row_shift[:, None] + col_shift).max(axis=0)
    shifts = np.concatenate([row_shift, col_shift + reach])
    # How far the warm start leaves columns out of reach tells how wrong it is.
    enlargement = max(1.0, reach.mean() / masses.mean())

    steps = 0
    while True:
        ends, values = _entries(matrix, shifts, shifts)
        wanted = enlargement * masses
        excess = np.bincount(ends.ravel(), np.tile(values, 2), len(masses)) - wanted
        miss = np.abs(excess / wanted).max()
        if enlargement > 1 and miss < _STAGE_TOLERANCE:
            enlargement = max(1.0, enlargement / _SHRINK)
            continue
        # Where Z is huge, its rounding errors can exceed the tolerance.
        rounding = 64 * np.finfo(np.float64).eps * np.abs(shifts).max()
        solved = enlargement == 1 and (np.abs(excess) <= tolerance * masses + rounding).all()
        if solved or steps == max_steps or not np.isfinite(miss):
            keys = ends[0] * matrix.shape[1] + ends[1] - n_rows
            plan = Plan(Pattern.from_keys(keys, matrix.shape), np.maximum(values, 0) / enlargement)
            return Projection(plan, shifts[n_rows:], steps, bool(solved))
        direction = _newton_direction(ends, excess, damping=np.clip(0.01 * miss, 1e-9, 0.02))
        shifts = shifts + _step_length(matrix, shifts, direction, wanted) * direction
        steps += 1


def _entries(matrix: Floats, shifts: Floats, selecting: Floats) -> tuple[Indices, Floats]:
    """The entries that are positive under the shifts `selecting`, and their values under `shifts`.

    Rows and columns are numbered together, and each entry is given as its two lines.
    """
    n_rows, n_cols = matrix.shape
    keys = positive_entries(matrix, selecting[:n_rows], selecting[n_rows:])
    ends = np.array(np.divmod(keys, n_cols))
    ends[1] += n_rows
    return ends, matrix.ravel()[keys] + shifts[ends[1]] + shifts[ends[0]]


def _newton_direction(ends: Indices, gradient: Floats, damping: float) -> Floats:
    """The generalised Hessian is the support's signless Laplacian, which is singular undamped."""
    lines = np.arange(len(gradient))
    degrees = np.bincount(ends.ravel(), minlength=len(lines))
    if ends.shape[1] > _FILLS_IN * len(lines):
        edges, diagonal = np.ascontiguousarray(ends), degrees.astype(float) + damping
        direction, solved = conjugate_gradients(edges, diagonal, -gradient, 1e-11, 1000)
        if solved:
            return direction
    hessian = csc_array(
        (
            np.concatenate([np.ones(ends.size), degrees + damping]),
            (np.concatenate([*ends, lines]), np.concatenate([*ends[::-1], lines])),
        )
    )
    factors = splu(hessian, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    return -factors.solve(gradient)


def _step_length(matrix: Floats, shifts: Floats, direction: Floats, masses: Floats) -> float:
    """The minimiser of φ along `direction` on [0, 1]. φ's slope is piecewise linear there."""
    ends, values = _entries(matrix, shifts, shifts + np.maximum(direction, 0))
    rates, pull = direction[ends].sum(axis=0), masses @ direction
    low, high, length = 0.0, 1.0, 1.0
    for _ in range(60):
        active = values + length * rates > 0
        curvature = rates[active] @ rates[active]
        slope = values[active] @ rates[active] + length * curvature - pull
        low, high = (length, high) if slope <= 0 else (low, length)
        guess = length - slope / curvature if curvature > 0 else high
        if low == 1 or abs(guess - length) <= 1e-3 * length:
            break
        length = guess if low < guess < high else (low + high) / 2
    return length
