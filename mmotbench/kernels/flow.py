"""Whether a support can carry a plan: the maximum flow from its rows to its columns.

SciPy's maximum flow takes only integer capacities, and its call costs more than a whole S-ERALM
iteration on a small mesh.
"""

import numpy as np

from mmotbench.arrays import Flags, Floats, Indices
from mmotbench.kernels.compile import Columns, Positions, Vector, helper, kernel

_ROUNDING = 1e-10
"""The fraction of a row's or a column's mass that counts as nothing."""


@helper
def _by_column(
    starts: Positions, columns: Columns, n_cols: int
) -> tuple[Indices, Indices, Indices]:
    """Each column's first slot, the entry in each slot, and each entry's row."""
    col_starts = np.zeros(n_cols + 1, dtype=np.int64)
    for col in columns:
        col_starts[col + 1] += 1
    col_starts = np.cumsum(col_starts)
    free = col_starts[:-1].copy()
    entries, rows = np.empty(len(columns), dtype=np.int64), np.empty(len(columns), dtype=np.int64)
    for row in range(len(starts) - 1):
        for entry in range(starts[row], starts[row + 1]):
            entries[free[columns[entry]]], rows[entry] = entry, row
            free[columns[entry]] += 1
    return col_starts, entries, rows


@kernel
def unrouted_mass(
    starts: Positions, columns: Columns, row_masses: Vector, col_masses: Vector
) -> tuple[Floats, Floats, Flags, Flags]:
    """Route as much mass as the entries allow, by Dinic's algorithm.

    Returns what is left in each row and missing in each column, and the rows and columns that the
    mass left over can reach. Only a new entry from a reached row to an unreached column helps.
    """
    n_rows, n_cols = len(row_masses), len(col_masses)
    col_starts, entries, rows = _by_column(starts, columns, n_cols)
    supply, demand, flow = row_masses.copy(), col_masses.copy(), np.zeros(len(columns))
    row_level, col_level = np.empty(n_rows, dtype=np.int64), np.empty(n_cols, dtype=np.int64)
    queue = np.empty(n_rows, dtype=np.int64)
    forward, backward = np.empty(n_rows, dtype=np.int64), np.empty(n_rows, dtype=np.int64)

    while True:
        # Levels: the distance from a row with mass left, going back only along entries with flow.
        row_level[:], col_level[:] = -1, -1
        queued = 0
        for row in range(n_rows):
            if supply[row] > 0:
                row_level[row], queue[queued] = 0, row
                queued += 1
        sources, visited, can_route = queued, 0, False
        while visited < queued:
            row = queue[visited]
            visited += 1
            for entry in range(starts[row], starts[row + 1]):
                col = columns[entry]
                if col_level[col] >= 0:
                    continue
                col_level[col] = row_level[row]
                can_route |= demand[col] > 0
                for slot in range(col_starts[col], col_starts[col + 1]):
                    back = entries[slot]
                    if flow[back] > 0 and row_level[rows[back]] < 0:
                        row_level[rows[back]], queue[queued] = row_level[row] + 1, rows[back]
                        queued += 1
        if not can_route:
            return supply, demand, row_level >= 0, col_level >= 0

        # Push mass along paths that rise one level at a time, until none is left.
        next_entry, next_slot = starts[:-1].copy(), col_starts[:-1].copy()
        for source in queue[:sources]:
            row, depth = source, 0
            while supply[source] > 0:
                entry = next_entry[row]
                if entry == starts[row + 1]:  # a dead end
                    if depth == 0:
                        break
                    depth -= 1
                    row = rows[forward[depth]]
                    next_slot[columns[forward[depth]]] += 1
                    continue
                col = columns[entry]
                if demand[col] > 0:
                    amount = min(supply[source], demand[col])
                    for step in range(depth):
                        amount = min(amount, flow[backward[step]])
                    flow[entry] += amount
                    for step in range(depth):
                        flow[forward[step]] += amount
                        flow[backward[step]] -= amount
                    supply[source] -= amount
                    demand[col] -= amount
                    supply[source] *= supply[source] > _ROUNDING * row_masses[source]
                    demand[col] *= demand[col] > _ROUNDING * col_masses[col]
                    row, depth = source, 0
                elif col_level[col] != depth or next_slot[col] == col_starts[col + 1]:
                    next_entry[row] += 1
                else:
                    back = entries[next_slot[col]]
                    if flow[back] > 0 and row_level[rows[back]] == depth + 1:
                        forward[depth], backward[depth] = entry, back
                        row, depth = rows[back], depth + 1
                    else:
                        next_slot[col] += 1
