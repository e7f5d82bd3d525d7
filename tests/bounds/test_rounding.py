import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mmotbench
from mmotbench.bounds.feasible import round_configurations, round_couplings
from mmotbench.problems.solution import Configurations
from tests.oracles import (
    brute_force_optimum,
    coupling_solution,
    energy,
    random_problem,
    seeds,
    small_problems,
)


def feasible_energy(problem, sites, weights):
    assert weights.min() >= 0
    held = np.bincount(sites.ravel(), np.repeat(weights, problem.electrons), problem.n_sites)
    assert np.abs(held / problem.electrons - problem.masses).sum() < 1e-11
    assert problem.softening or all(len(set(row)) == problem.electrons for row in sites)
    return weights @ [energy(problem.points, row, problem.softening) for row in sites]


@given(small_problems(), seeds, st.sampled_from([0, 1, 5, 200]), st.sampled_from([1e-3, 1, 50]))
def test_any_configurations_round_to_a_feasible_plan(problem, seed, count, total):
    rng = np.random.default_rng(seed)
    sites = rng.integers(problem.n_sites, size=(count, problem.electrons))
    weights = total * rng.random(count) / max(count, 1)
    rounded = round_configurations(problem, Configurations(sites, weights))
    score = mmotbench.verify(problem, mmotbench.Solution(configurations=sites, weights=weights))
    assert score.upper_bound == pytest.approx(
        feasible_energy(problem, rounded.sites, rounded.weights)
    )


@given(seeds, st.integers(2, 4), st.sampled_from([0, 0.3]), st.sampled_from([0.1, 0.5, 1]))
def test_any_couplings_round_to_a_feasible_plan(seed, electrons, softening, fill):
    """The mixture is written out, configuration by configuration."""
    drawn, rng = random_problem(seed, 8, electrons, 2), np.random.default_rng(seed)
    problem = mmotbench.CoulombProblem(drawn.points, drawn.masses, electrons, softening=softening)
    plans = rng.random((electrons - 1, 8, 8)) * (rng.random((electrons - 1, 8, 8)) < fill) / 20
    solution = coupling_solution(plans)
    mixture = round_couplings(problem, solution.plan)
    kept, entries = np.zeros_like(plans), mixture.couplings
    np.add.at(kept, (entries.block, entries.row, entries.col), entries.value)
    sites, weights = list(mixture.filling.sites), list(mixture.filling.weights)
    for row in np.flatnonzero(mixture.row_weights):
        chances = kept[:, row] / mixture.row_weights[row]
        for others in itertools.product(*map(np.flatnonzero, chances)):
            sites.append([row, *others])
            weights.append(mixture.row_weights[row] * chances[range(electrons - 1), others].prod())
    expected = feasible_energy(problem, np.array(sites), np.array(weights))
    assert mmotbench.verify(problem, solution).upper_bound == pytest.approx(expected)


@given(small_problems())
def test_a_feasible_plan_is_its_own_upper_bound(problem):
    plan = round_configurations(
        problem, Configurations(np.zeros((0, problem.electrons), int), np.zeros(0))
    )
    score = mmotbench.verify(
        problem, mmotbench.Solution(configurations=plan.sites, weights=plan.weights)
    )
    assert score.upper_bound == pytest.approx(score.objective, rel=1e-9)


def test_missing_the_marginals_gains_nothing():
    """Least of all in 1D, where a filling along the sites' order would be the optimum."""
    problem = mmotbench.problem("hu-1", size=30)
    honest = mmotbench.solve(problem, "eralm", max_iterations=300)
    plan = honest.solution
    light = mmotbench.Solution(
        block=plan.block, row=plan.row, col=plan.col, value=0.99 * plan.value
    )
    score = mmotbench.verify(problem, light)
    assert score.objective < honest.objective
    assert score.upper_bound > honest.upper_bound >= brute_force_optimum(problem)


def test_a_monge_solution_loses_little():
    result = mmotbench.solve(mmotbench.problem("hu-1", size=90), "klalm")
    assert abs(result.upper_bound / result.objective - 1) < 10 * result.marginal_error + 1e-9


@given(seeds, st.booleans())
def test_two_marginals(seed, dense):
    rng = np.random.default_rng(seed)
    problem = mmotbench.TwoMarginalProblem(rng.random(5), rng.random(7), rng.random((5, 7)))
    best = mmotbench.solve(problem, "pot-emd")
    assert best.upper_bound == pytest.approx(best.objective)
    plan = rng.random((5, 7)) * (rng.random((5, 7)) < 0.5) / 10
    solution = mmotbench.Solution(matrix=plan) if dense else coupling_solution(plan[None])
    assert mmotbench.verify(problem, solution).upper_bound >= best.objective - 1e-12
    flat = mmotbench.TwoMarginalProblem(problem.row_masses, problem.col_masses, np.ones((5, 7)))
    assert mmotbench.verify(flat, solution).upper_bound == pytest.approx(1)


def test_a_stray_entry_costs_little_where_a_site_is_full():
    problem = mmotbench.CoulombProblem([0, 1, 5, 6, 7], [4, 1, 1, 1, 1], 2)
    plan = np.zeros((1, 5, 5))
    plan[0, 0, 1:] = plan[0, 1:, 0] = 1 / 8
    exact = mmotbench.verify(problem, coupling_solution(plan))
    plan[0, 2, 3] = 1e-12
    assert mmotbench.verify(problem, coupling_solution(plan)).upper_bound == pytest.approx(
        exact.objective
    )
