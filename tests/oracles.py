"""Slow and obvious answers, and random problems to hold the package against them."""

import itertools

import numpy as np
from hypothesis import strategies as st
from scipy.optimize import linprog

import mmotbench

seeds = st.integers(0, 2**32 - 1)


def random_problem(seed, n_sites, electrons, dimension=1, unevenness=1.0):
    """Unsorted sites with unequal masses, none above 1/N."""
    rng = np.random.default_rng(seed)
    masses = np.exp(unevenness * rng.normal(size=n_sites))
    for _ in range(2000):
        masses = np.minimum(masses / masses.sum(), 1 / electrons)
    return mmotbench.CoulombProblem(rng.normal(size=(n_sites, dimension)), masses, electrons)


def energy(points, configuration, softening=0):
    pairs = itertools.combinations(configuration, 2)
    return sum(
        1 / np.hypot(np.linalg.norm(points[i] - points[j]), softening)
        for i, j in pairs
        if i != j or softening
    )


def brute_force_optimum(problem):
    """The linear program over every configuration that the problem allows."""
    sites = range(problem.n_sites)
    choose = (
        itertools.combinations_with_replacement if problem.softening else itertools.combinations
    )
    configurations = list(choose(sites, problem.electrons))
    occupancy = [[configuration.count(site) for configuration in configurations] for site in sites]
    tight = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
    program = linprog(
        [
            energy(problem.points, configuration, problem.softening)
            for configuration in configurations
        ],
        A_eq=np.array(occupancy) / problem.electrons,
        b_eq=problem.masses,
        options=tight,
    )
    assert program.success
    return program.fun


def most_routable(support, row_masses, col_masses):
    """The largest mass that the entries of a boolean matrix can carry."""
    rows, cols = np.nonzero(support)
    if not len(rows):
        return 0.0
    lines = [rows == i for i in range(len(row_masses))] + [
        cols == j for j in range(len(col_masses))
    ]
    return -linprog(-np.ones(len(rows)), A_ub=lines, b_ub=[*row_masses, *col_masses]).fun


def dense_plans(problem, solution):
    plans = np.zeros((problem.electrons - 1, problem.n_sites, problem.n_sites))
    np.add.at(plans, (solution.block, solution.row, solution.col), solution.value)
    return plans


def coupling_solution(plans, **more):
    block, row, col = np.nonzero(plans)
    return mmotbench.Solution(block=block, row=row, col=col, value=plans[block, row, col], **more)


@st.composite
def small_problems(draw):
    """2 to 5 electrons in 1 to 3 dimensions, with masses over many orders of magnitude."""
    electrons = draw(st.integers(2, 5))
    n_sites = draw(st.integers(electrons, {2: 60, 3: 30, 4: 15, 5: 12}[electrons]))
    unevenness = draw(st.sampled_from([0.0, 1.0, 4.0, 8.0]))
    problem = random_problem(draw(seeds), n_sites, electrons, draw(st.integers(1, 3)), unevenness)
    softening = draw(st.sampled_from([0, 0, 0, 0.05, 2.0])) * (n_sites <= 20)
    return mmotbench.CoulombProblem(problem.points, problem.masses, electrons, softening=softening)


def violations(problem, dual):
    """Σ dual[c] − energy(c) for every configuration c that the problem allows."""
    choose = (
        itertools.combinations_with_replacement if problem.softening else itertools.combinations
    )
    sites = np.array(list(choose(range(problem.n_sites), problem.electrons)))
    found = dual[sites].sum(axis=1)
    for i, j in itertools.combinations(range(problem.electrons), 2):
        offsets = problem.points[sites[:, i]] - problem.points[sites[:, j]]
        found -= 1 / np.hypot(np.linalg.norm(offsets, axis=1), problem.softening)
    return found
