import numpy as np
import ot
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import mmotbench
from mmotbench.problems.catalogue.datasets import DATASETS
from mmotbench.solvers.xie.arbcd import Arbcd, ArbcdOptions
from mmotbench.transport import network_simplex
from mmotbench.transport.rounding import round_to_marginals
from tests.oracles import seeds

pytestmark = pytest.mark.slow

METHODS = ["rbcd", "rbcd-sdb", "arbcd"]


def random_problem(seed, shape):
    rng = np.random.default_rng(seed)
    rows, cols = (rng.random(count) * (np.arange(count) != 1) for count in shape)
    return mmotbench.TwoMarginalProblem(rows, cols, rng.normal(size=shape))


@given(seeds, st.sampled_from(METHODS), st.sampled_from([(9, 9), (6, 11), (12, 5)]))
def test_every_iterate_is_feasible_and_none_costs_more_than_the_last(seed, method, shape):
    problem = random_problem(seed, shape)
    result = mmotbench.solve(problem, method, seed, block_size=4, max_iterations=40, trace="every")
    assert result.status == "iteration_limit"
    assert result.trace[-1]["largest_rise"] <= 1e-15
    assert result.trace[-1]["largest_marginal_error"] < 1e-12
    assert result.objective < result.trace[0]["objective"] + 1e-15


@pytest.mark.parametrize("method", METHODS)
def test_reaches_the_optimum_of_a_small_problem(method):
    problem = mmotbench.problem("xie-4", size=20)
    optimum = ot.emd2(problem.row_masses.copy(), problem.col_masses.copy(), problem.cost_matrix())
    result = mmotbench.solve(problem, method, max_iterations=6000)
    assert result.objective == pytest.approx(optimum, rel=1e-9)


@pytest.mark.parametrize("method", METHODS)
def test_a_step_is_taken_though_its_proof_fails(method, monkeypatch):
    problem, settings = random_problem(0, (9, 9)), {"block_size": 4, "max_iterations": 40}
    proven = mmotbench.solve(problem, method, **settings)
    monkeypatch.setattr(network_simplex, "_GAP", -1.0)
    unproven = mmotbench.solve(problem, method, **settings)
    assert unproven.counts["failed_subproblems"] == 0
    assert unproven.objective == pytest.approx(proven.objective, rel=1e-12)


def test_arbcds_list_of_changes_is_the_difference_of_two_plans():
    problem = mmotbench.problem("xie-6", size=40)
    method = Arbcd(problem, ArbcdOptions(block_size=8), np.random.default_rng(0))
    start, accelerations = method.plan.copy(), 0
    for iteration in range(200):
        method.step(iteration)
        if method.counts["accelerations"] > accelerations:
            assert (iteration + 1) % 10 == 0
            start, accelerations = method.plan.copy(), accelerations + 1
        difference = np.abs(method.plan - start)  # rounding errors may count or not
        assert set(np.flatnonzero(difference > 1e-15)) <= set(method._progress())
        assert len(method._progress()) <= np.count_nonzero(difference > 1e-17)
    assert accelerations > 3


@pytest.mark.parametrize("size", [15, 16])
def test_a_band_has_the_same_width_in_every_line(size):
    options = ArbcdOptions(band_width=4)
    method = Arbcd(mmotbench.problem("xie-1", size=size), options, np.random.default_rng(0))
    band = np.bincount(method._band(), minlength=size**2).reshape(size, size)
    assert (band.max(), set(band.sum(axis=0)), set(band.sum(axis=1))) == (1, {4}, {4})


@given(seeds)
def test_rounding_is_feasible_and_moves_no_more_than_twice_the_error(seed):
    rng = np.random.default_rng(seed)
    matrix = rng.random((6, 8)) * (rng.random((6, 8)) < 0.4) / 10
    rows, cols = rng.dirichlet(np.ones(6)), rng.dirichlet(np.ones(8))
    plan = round_to_marginals(matrix, rows, cols)
    assert plan.min() >= 0
    np.testing.assert_allclose([*plan.sum(axis=1), *plan.sum(axis=0)], [*rows, *cols], atol=1e-15)
    error = np.abs(matrix.sum(axis=1) - rows).sum() + np.abs(matrix.sum(axis=0) - cols).sum()
    assert np.abs(plan - matrix).sum() <= 2 * error


@pytest.mark.parametrize("accuracy", [1e-2, 1e-4])
@pytest.mark.parametrize(
    ("solver", "options"),
    [("pot-sinkhorn", {}), ("log-sinkhorn", {}), ("log-sinkhorn", {"sweep": "plain"})],
)
def test_sinkhorn_in_stretches_is_one_call_of_pots(solver, options, accuracy):
    problem = mmotbench.problem("xie-5", size=30)
    marginals, costs = (problem.row_masses, problem.col_masses), problem.cost_matrix()
    weight = accuracy / (4 * np.log(30))
    whole = ot.bregman.sinkhorn_log(*marginals, costs, weight, 50, 0, warn=False)
    result = mmotbench.solve(
        problem, solver, accuracy=accuracy, max_iterations=50, tol=0, **options
    )
    assert result.status == "iteration_limit"
    assert result.objective == pytest.approx(np.vdot(round_to_marginals(whole, *marginals), costs))


@pytest.mark.parametrize("name", DATASETS)
def test_each_dataset_has_its_costs_and_the_simplex_meets_its_reference(name, tmp_path):
    mmotbench.save_problem(tmp_path / "problem.npz", mmotbench.problem(name, size=60))
    problem = mmotbench.load_problem(tmp_path / "problem.npz")
    squares = cdist(problem.costs.sources, problem.costs.targets, "sqeuclidean")
    scale = 1 if name == "xie-large" else squares.max()
    np.testing.assert_allclose(problem.cost_matrix(), squares / scale)
    result = mmotbench.solve(problem)
    assert (result.solver, result.electrons) == ("pot-emd", None)
    assert result.err_obj < 1e-10


def test_the_stand_in_has_the_published_moments():
    targets = mmotbench.problem("xie-3", size=20_000).costs.targets
    np.testing.assert_allclose(
        [*targets.mean(axis=0), *targets.std(axis=0)], [3.23, 3.02, 1.8, 0.84], atol=0.03
    )


@pytest.mark.parametrize(
    ("name", "solver"), [("xie-1", "klalm"), ("xie-1", "gencol"), ("hu-1", "arbcd")]
)
def test_a_solver_that_does_not_apply_is_skipped(name, solver):
    result = mmotbench.solve(mmotbench.problem(name), solver)
    assert result.status == "skipped"
    assert "Problem only" in result.message


@pytest.mark.parametrize("solver", ["rbcd", "rbcd-sdb", "arbcd"])
def test_a_general_lp_subsolver_takes_the_same_steps(solver):
    # With costs in general position each subproblem has one solution, whoever finds it.
    rng = np.random.default_rng(0)
    problem = mmotbench.TwoMarginalProblem(rng.random(14), rng.random(11), rng.random((14, 11)))
    network, general = (
        mmotbench.solve(problem, solver, max_iterations=9, block_size=8, subsolver=kind)
        for kind in ("network", "lp")
    )
    assert general.objective == pytest.approx(network.objective, rel=1e-8)
    assert (
        general.objective
        < 0.9 * mmotbench.solve(problem, solver, max_iterations=1, block_size=8).objective
    )
    assert general.marginal_error < 1e-9
