import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mmotbench
from mmotbench import Solution, verify
from tests.oracles import coupling_solution, energy, random_problem, seeds
from tests.transcription import cost_matrix

PROBLEM = mmotbench.problem("hu-1", size=12)
OPTIMUM = mmotbench.solve(PROBLEM, "exact").solution


def shifts(*offsets):
    return np.array([np.roll(np.eye(12), offset, axis=1) / 12 for offset in offsets])


@given(seeds, st.integers(2, 4), st.integers(1, 3))
def test_both_forms_of_one_plan_have_the_enumerated_energy(seed, electrons, dimension):
    problem, rng = random_problem(seed, 5, electrons, dimension), np.random.default_rng(seed)
    given_first = rng.dirichlet(np.ones(5), (electrons - 1, 5))
    configurations = np.array(list(itertools.product(range(5), repeat=electrons)))
    weights = problem.masses[configurations[:, 0]]
    for block, chances in enumerate(given_first):
        weights = weights * chances[configurations[:, 0], configurations[:, block + 1]]
    expected = weights @ [energy(problem.points, sites) for sites in configurations]
    shared = weights @ [
        sum(a == b for a, b in itertools.combinations(c, 2)) for c in configurations
    ]

    for solution in (
        coupling_solution(given_first * problem.masses[:, None]),
        Solution(configurations=configurations, weights=weights),
    ):
        score = verify(problem, solution)
        assert (score.objective, score.collision_mass) == pytest.approx((expected, shared))


def test_many_configurations_are_scored_band_by_band():
    problem, rng = random_problem(0, 200, 30, 3), np.random.default_rng(0)
    configurations, weights = rng.integers(200, size=(100, 30)), rng.dirichlet(np.ones(100))
    expected = weights @ [energy(problem.points, sites) for sites in configurations]
    shared = weights @ [(np.bincount(sites) ** 2).sum() / 2 - 15 for sites in configurations]
    score = verify(problem, Solution(configurations=configurations, weights=weights))
    assert (score.objective, score.collision_mass) == pytest.approx((expected, shared))


def test_sparse_couplings_are_scored_band_by_band():
    problem, rng = random_problem(0, 300, 4, 2), np.random.default_rng(0)
    plans = rng.random((3, 300, 300)) * (rng.random((3, 300, 300)) < 0.01)
    plans[:, 100:160] = 0
    costs = cost_matrix(problem.points)
    expected = np.vdot(plans.sum(axis=0), costs) + sum(
        np.vdot(a, b / problem.masses[:, None] @ costs) for a, b in itertools.combinations(plans, 2)
    )
    assert verify(problem, coupling_solution(plans)).objective == pytest.approx(expected)


def test_the_cyclic_shifts_are_optimal():
    score = verify(PROBLEM, coupling_solution(shifts(4, 8)))
    assert score.valid
    assert score.err_obj < 1e-14
    assert score.err_sce is None


def test_the_three_errors_of_the_potential_ignore_its_constant():
    potential = OPTIMUM.potential + 5
    potential[6] += 0.3
    score = verify(PROBLEM, Solution(**OPTIMUM.arrays() | {"potential": potential}))
    assert score.err_sce == pytest.approx(0.3 / OPTIMUM.potential.max())
    assert score.err_sce_mean_l1 == pytest.approx(0.3 / 12)
    assert score.err_sce_relative_l1 == pytest.approx(0.3 / OPTIMUM.potential.sum())


@pytest.mark.parametrize(("factor", "valid"), [(0.981, True), (0.979, False), (1.021, False)])
def test_the_limit_on_marginals(factor, valid):
    for solution in (
        coupling_solution(shifts(4, 8) * [[[1]], [[factor]]]),
        Solution(configurations=OPTIMUM.configurations, weights=OPTIMUM.weights * factor),
    ):
        score = verify(PROBLEM, solution)
        assert score.marginal_error == pytest.approx(abs(1 - factor))
        assert score.valid == valid


@pytest.mark.parametrize("colliding", [(0, 8), (4, 4)])
@pytest.mark.parametrize(("share", "valid"), [(0.009, True), (0.011, False)])
def test_the_limit_on_collisions(colliding, share, valid):
    plans = (1 - share) * shifts(4, 8) + share * shifts(*colliding)
    score = verify(PROBLEM, coupling_solution(plans))
    assert score.collision_mass == pytest.approx(share)
    assert score.valid == valid


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"weights": [np.nan, 0.25, 0.25, 0.25]}, "NaN"),
        ({"weights": [1e308] * 4}, "overflows"),
        ({"weights": [-1e-9, 0.25, 0.25, 0.25]}, "negative"),
        ({"weights": [1.0]}, "shape"),
        ({"potential": np.full(12, np.inf)}, "infinity"),
        ({"potential": np.zeros(11)}, "shape"),
        ({"configurations": OPTIMUM.configurations + 1}, "outside 0 to 11"),
        ({"configurations": OPTIMUM.configurations - 1}, "outside 0 to 11"),
        ({"configurations": np.empty((0, 3)), "weights": []}, "marginal_error"),
    ],
)
def test_malformed_plans_are_invalid(change, words):
    assert words in verify(PROBLEM, Solution(**OPTIMUM.arrays() | change)).faults[0]


def test_a_missing_block_is_invalid():
    assert verify(PROBLEM, coupling_solution(shifts(4))).marginal_error == pytest.approx(1)
