import numpy as np
import ot
import pytest
from scipy.sparse import csr_array

import mmotbench
from examples.gromov_wasserstein import METHODS, gromov_wasserstein, spirals
from mmotbench import BlockProblem, InputError
from mmotbench.problems.blocks import monge_problem
from mmotbench.problems.theorem import Theorem
from mmotbench.scoring.measures import dense_plans
from tests.oracles import coupling_solution


def test_gromov_wasserstein_agrees_with_pot():
    first, second = spirals()
    problem = gromov_wasserstein(first, second)
    plan, log = ot.gromov.gromov_wasserstein(first, second, log=True)
    score = mmotbench.verify(problem, coupling_solution(plan[None]))
    assert score.objective == pytest.approx(log["gw_dist"], rel=1e-9)
    assert score.residual == pytest.approx(0, abs=1e-6)
    for method in ("bcg", "palm", "klalm"):
        assert mmotbench.solve(problem, method).objective == pytest.approx(log["gw_dist"], rel=0.01)


def test_the_examples_sampled_gradient_is_its_gradient():
    problem, plan = gromov_wasserstein(*spirals()), np.random.default_rng(0).random((60, 80))
    rows, cols = np.nonzero(plan < 0.1)
    sampled = problem.sampled_gradient([csr_array(plan)], 0, rows, cols)
    np.testing.assert_allclose(sampled, problem.gradient([plan], 0)[rows, cols])


def nearest_plans(with_samples):
    """Two blocks of different shapes and totals, whose optimum is known: f is 0 at `wanted`."""
    rng, calls = np.random.default_rng(0), []
    wanted = [
        total * rng.dirichlet(np.full(m * n, 5)).reshape(m, n)
        for m, n, total in ((5, 8, 1), (7, 3, 2))
    ]

    def sampled(plans, block, rows, cols):
        calls.append(type(plans[block]))
        return plans[block][rows, cols] - wanted[block][rows, cols]

    problem = BlockProblem(
        [(plan.sum(axis=1), plan.sum(axis=0)) for plan in wanted],
        lambda plans: sum(((a - b) ** 2).sum() for a, b in zip(plans, wanted, strict=True)) / 2,
        lambda plans, block: plans[block] - wanted[block],
        sampled if with_samples else None,
    )
    return problem, wanted, calls


@pytest.mark.parametrize("method", METHODS)
def test_every_method_finds_the_optimum_of_blocks_of_different_sizes(method):
    problem, wanted, _ = nearest_plans(with_samples=False)
    options = {
        "palm": {"weight": 1},
        "klalm": {"weight": 0.3},
        "s-klalm": {"weight": 0.3},
        "bcg": {},
    }.get(method, {"weight": 1e-3, "max_sweeps": 300})
    options |= {"samples": 10**5} if method.startswith("s-") else {}
    result = mmotbench.solve(problem, method, tol=1e-5, max_iterations=1000, **options)
    assert result.valid
    assert abs(result.residual) < 5e-3
    for found, plan in zip(dense_plans(problem, result.solution.plan), wanted, strict=True):
        np.testing.assert_allclose(found, plan, atol=5e-3)


@pytest.mark.parametrize("method", ["s-eralm", "s-klalm"])
def test_a_sampled_gradient_is_used_and_changes_nothing(method):
    (plain, _, _), (problem, _, calls) = nearest_plans(False), nearest_plans(True)
    results = [
        mmotbench.solve(one, method, max_iterations=20, weight=0.3) for one in (plain, problem)
    ]
    assert set(calls) == {csr_array}
    assert results[0].objective == pytest.approx(results[1].objective)


def test_the_coulomb_problem_as_a_general_one_has_the_same_iterates():
    problem, options = (
        mmotbench.problem("hu-2", size=24),
        {"start": "normalised", "first_weight": 10},
    )
    own, general = (
        mmotbench.solve(one, "klalm", **options) for one in (problem, monge_problem(problem))
    )
    assert general.iterations == own.iterations
    assert general.objective == pytest.approx(own.objective, rel=1e-6)


@pytest.mark.parametrize(("name", "size"), [("hu-1", 30), ("hu-2", 90), ("hu-3", 35), ("hu-4", 70)])
def test_the_residual_is_zero_at_the_exact_solution_and_not_at_the_product(name, size):
    problem = mmotbench.problem(name, size=size)
    exact = mmotbench.solve(problem, "exact").solution
    assert mmotbench.stationarity_residual(problem, exact) == pytest.approx(0, abs=1e-11)
    product = np.full((problem.electrons - 1, size, size), size**-2.0)
    assert mmotbench.stationarity_residual(problem, coupling_solution(product)) > 1


def test_theorem_1s_constant_bounds_the_gradient_and_its_bound_holds():
    problem, rng = mmotbench.problem("hu-1", size=8, electrons=4), np.random.default_rng(0)
    theorem, general = Theorem.of(problem, 1.0), monge_problem(problem)
    change = np.ones((3, 8, 8)) * rng.random((8, 1)) * [[[0]], [[1]], [[1]]]
    slope = np.linalg.norm(
        general.gradient(list(change), 0) - general.gradient(list(0 * change), 0)
    )
    assert 0.7 * theorem.lipschitz < slope / np.linalg.norm(change) <= theorem.lipschitz

    conditions = {
        "start": "feasible",
        "weight": 0.5,
        "max_sweeps": 10**5,
        "sweep_tol": 1e-12,
        "tol": 0,
    }
    trace = mmotbench.solve(
        problem, "eralm", theorem_step=True, max_iterations=50, trace="residual", **conditions
    ).trace
    assert trace[0]["marginal_error"] < 1e-14
    assert trace[2]["mean_residual"] == pytest.approx(
        (trace[0]["residual"] + trace[1]["residual"]) / 2
    )
    assert 0 < trace[-1]["mean_residual"] < theorem.bound(trace[0]["penalised_objective"], 50, 0.5)


@pytest.mark.parametrize(
    ("marginals", "words"),
    [
        ([], "empty"),
        ([([1, 1], [1, 2])], "sum to 2 and 3"),
        ([([1, 0], [1])], "not positive"),
        ([1.0], "two vectors"),
    ],
)
def test_bad_marginals_are_refused(marginals, words):
    with pytest.raises(InputError, match=words):
        BlockProblem(marginals, sum, sum)


def test_a_gradient_of_the_wrong_shape_fails_with_the_cause():
    result = mmotbench.solve(BlockProblem([([1, 1], [2])], sum, lambda plans, block: [1, 2, 3]))
    assert result.status == "failed"
    assert "must be (2, 1)" in result.message
