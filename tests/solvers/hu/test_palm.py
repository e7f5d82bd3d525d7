import highspy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mmotbench
from mmotbench.kernels.compile import load_kernels
from mmotbench.solvers.hu.projection import _newton_direction, project
from tests.oracles import seeds


def quadratic_program(matrix, rows, cols):
    """The projection, by HiGHS's general QP solver."""
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("qp_regularization_value", 0.0)
    plan = highs.addVariables(*matrix.shape)
    highs.addConstrs(highs.qsum(plan[i]) == mass for i, mass in enumerate(rows))
    highs.addConstrs(highs.qsum(plan[:, j]) == mass for j, mass in enumerate(cols[:-1]))
    every = np.arange(matrix.size)
    highs.changeColsCost(matrix.size, every, -matrix.ravel())
    highs.passHessian(matrix.size, matrix.size, 1, every, every, np.ones(matrix.size))
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return np.reshape(highs.getSolution().col_value, matrix.shape)


@given(seeds, st.sampled_from([0.01, 1.0, 300.0]), st.booleans())
def test_the_projection_agrees_with_a_general_solver(seed, scale, warm):
    rng = np.random.default_rng(seed)
    matrix = scale * rng.normal(size=(5, 7))
    rows, cols = rng.dirichlet(np.full(5, 3)), rng.dirichlet(np.full(7, 3))
    load_kernels()
    projection = project(matrix, rows, cols, warm * scale * rng.normal(size=7), 1e-10, 500)
    assert projection.solved
    np.testing.assert_allclose(
        projection.plan.matrix(), quadratic_program(matrix, rows, cols), atol=1e-8
    )


@pytest.mark.parametrize("name", ["hu-1", "hu-2", "hu-3", "hu-4"])
def test_ends_valid_at_a_stationary_point(name):
    problem = mmotbench.problem(name, size=42)
    result = mmotbench.solve(problem, "palm", tol=1e-6)
    assert result.status == "converged"
    assert result.err_obj < 0.03
    assert mmotbench.stationarity_residual(problem, result.solution) == pytest.approx(0, abs=1e-5)


def test_a_capped_projection_caps_the_run():
    result = mmotbench.solve(
        mmotbench.problem("hu-1", size=30), "palm", max_newton_steps=12, max_iterations=300
    )
    assert result.counts["capped_subproblems"] > 0
    assert result.status != "converged"


@given(seeds, st.sampled_from([0, 100, 280, 330, 700]))
def test_the_newton_direction_is_that_of_a_dense_solve(seed, n_edges):
    rng = np.random.default_rng(seed)
    rows, cols = np.divmod(np.sort(rng.choice(150 * 150, n_edges, replace=False)), 150)
    ends, gradient = np.array([rows, 150 + cols]), rng.normal(size=300)
    hessian = np.diag(np.bincount(ends.ravel(), minlength=300) + 1e-3)
    hessian[ends[0], ends[1]] = hessian[ends[1], ends[0]] = 1
    load_kernels()
    np.testing.assert_allclose(
        _newton_direction(ends, gradient, 1e-3), np.linalg.solve(hessian, -gradient), atol=1e-6
    )
