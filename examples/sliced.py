"""A method to compare: mmotbench compare examples/sliced.py:solve"""

import numpy as np

import mmotbench


def solve(problem, seed, directions=64):
    """Electrons 1/N apart in cumulative mass along a direction: the best of several."""
    if not isinstance(problem, mmotbench.CoulombProblem):
        raise mmotbench.Decline("it is for electrons that repel each other")
    electrons, best = problem.electrons, np.inf
    first, second = np.triu_indices(electrons, 1)
    for turn in range(seed * directions, (seed + 1) * directions):
        direction = np.cos((turn + 1) * np.sqrt([2, 3, 5]))[: problem.dimension]
        order = np.argsort(problem.points @ direction)
        ends = electrons * np.cumsum(problem.masses[order])
        cuts = np.unique(np.round(np.append(ends % 1, [0, 1]), 12))
        weights, middles = np.diff(cuts), (cuts[:-1] + cuts[1:]) / 2
        sites = order[np.searchsorted(ends[:-1], middles[:, None] + np.arange(electrons))]
        offsets = problem.points[sites[:, first]] - problem.points[sites[:, second]]
        energy = weights @ problem.cost(np.sqrt((offsets**2).sum(axis=2))).sum(axis=1)
        if energy < best:
            best, plan = energy, mmotbench.Solution(configurations=sites, weights=weights)
    return plan
