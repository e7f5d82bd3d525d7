import highspy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mmotbench
from mmotbench.meshes.neighbours import neighbours
from mmotbench.solvers.gencol.master import Master
from tests.oracles import brute_force_optimum, random_problem, seeds

pytestmark = pytest.mark.slow


@given(seeds, st.integers(2, 4), st.integers(0, 6), st.sampled_from([0.0, 0.3, 1.5]))
def test_equals_the_brute_force_program_in_one_dimension(seed, electrons, spare_sites, unevenness):
    problem = random_problem(seed, electrons + spare_sites, electrons, unevenness=unevenness)
    result = mmotbench.solve(problem, "gencol", seed)
    assert (result.status, result.collision_mass) == ("converged", 0)
    assert result.objective == pytest.approx(brute_force_optimum(problem), rel=1e-8)


@given(seeds, st.integers(2, 4), st.integers(1, 6))
def test_softened_problems_agree_with_the_program_and_the_closed_form(seed, electrons, n_sites):
    rng = np.random.default_rng(seed)
    points = rng.permutation(np.cumsum(rng.uniform(0.13, 1, n_sites)))
    problem = mmotbench.CoulombProblem(points, rng.random(n_sites), electrons, softening=0.1)
    optimum = brute_force_optimum(problem)
    for solver in ("gencol", "exact"):
        result = mmotbench.solve(problem, solver, seed)
        assert result.status == "converged"
        assert result.objective == pytest.approx(optimum, rel=1e-8)


def test_no_closed_form_is_claimed_where_the_softened_repulsion_is_concave():
    problem = mmotbench.CoulombProblem([0, 0.02, 0.04], [1, 1, 1], 2, softening=0.1)
    assert mmotbench.solve(problem, "exact").status == "skipped"
    assert mmotbench.solve(problem, "gencol").err_obj is None


@given(seeds, st.integers(2, 3))
def test_in_more_dimensions_it_is_feasible_and_never_below_the_program(seed, dimension):
    problem = random_problem(seed, 10, 3, dimension)
    result = mmotbench.solve(problem, "gencol", seed)
    assert result.marginal_error < 1e-9
    assert result.collision_mass == 0
    assert result.objective >= brute_force_optimum(problem) * (1 - 1e-9)


def test_reaches_the_optimum_of_ten_electrons_and_its_trace_says_when():
    result = mmotbench.solve(mmotbench.problem("gencol-uniform"), "gencol", trace="every")
    first = next(point for point in result.trace if point["err_obj"] <= 1e-9)
    assert result.n_sites == 40
    assert result.err_obj < 1e-12
    assert first["iteration"] <= first["samples"] <= result.counts["samples"]
    earlier = mmotbench.solve(
        mmotbench.problem("gencol-uniform"), "gencol", max_iterations=first["iteration"] - 1
    )
    assert (earlier.status, earlier.err_obj > 1e-9) == ("iteration_limit", True)


def test_basic_columns_of_weight_zero_free_a_run_that_has_stalled():
    problem, options = mmotbench.problem("gencol-uniform"), {"random_columns": "electrons"}
    strict = mmotbench.solve(problem, "gencol", **options)
    freed = mmotbench.solve(problem, "gencol", degenerate_parents=True, **options)
    assert strict.err_obj > 1e-3 > 1e-12 > freed.err_obj


def test_clearing_drops_the_oldest_idle_columns_and_keeps_the_basis():
    problem, rng = mmotbench.problem("gencol-uniform", electrons=3), np.random.default_rng(0)
    columns = np.concatenate(
        [np.repeat(np.arange(12), 3).reshape(12, 3), rng.integers(12, size=(48, 3))]
    )
    master = Master(problem, columns, problem.masses)
    master.solve()
    objective, idle = master.objective, np.flatnonzero(~master.basic())
    master.clear_oldest(12)
    master.solve()
    np.testing.assert_array_equal(master.configurations, np.delete(columns, idle[:12], axis=0))
    assert master.objective == pytest.approx(objective)
    assert master._highs.getInfo().simplex_iteration_count == 0


def test_neighbours_on_a_mesh_are_the_cells_that_share_a_face():
    points = mmotbench.problem("hu-8", size=6).points
    starts, sites = neighbours(points)
    found = {
        (k, int(site)) for k in range(len(points)) for site in sites[starts[k] : starts[k + 1]]
    }
    steps = np.abs(points[:, None] - points) / [4 / 6, 2 / 6, 2 / 6]
    faces = set(zip(*np.nonzero(np.isclose(steps.sum(axis=2), 1)), strict=True))
    assert found == faces


@pytest.mark.parametrize("solver", ["klalm", "bcg", "palm"])
def test_the_block_methods_solve_a_softened_problem_with_shared_sites(solver):
    problem = mmotbench.CoulombProblem([0, 1, 2], [8, 1, 1], 2, softening=0.5)
    result = mmotbench.solve(problem, solver, tol=1e-6)
    assert result.status == "converged"
    assert result.collision_mass == pytest.approx(0.6, abs=1e-4)
    assert result.objective == pytest.approx(brute_force_optimum(problem), rel=1e-4)


def test_the_search_after_the_last_column_is_not_counted_towards_the_optimum():
    problem = random_problem(0, 12, 3, unevenness=0.3)
    result = mmotbench.solve(problem, "gencol", trace="every", degenerate_parents=True)
    last = result.trace[-1]
    assert (last["iteration"], last["stalls"]) == (result.iterations, 0)
    assert last["samples"] < result.counts["samples"]


def test_the_time_limit_holds_within_a_long_first_solve():
    result = mmotbench.solve(random_problem(0, 2000, 10, dimension=3), "gencol", time_limit=0.5)
    assert (result.status, result.iterations) == ("time_limit", 0)
    assert result.marginal_error < 1e-6


def test_it_runs_after_the_caller_has_used_highs_on_more_threads():
    highspy.Highs.resetGlobalScheduler(True)
    theirs = highspy.Highs()
    theirs.silent()
    theirs.setOptionValue("threads", 3)
    theirs.addVariable(0, 1)
    assert theirs.run() == highspy.HighsStatus.kOk
    try:
        result = mmotbench.solve(mmotbench.problem("hu-1", size=12), "gencol")
    finally:
        highspy.Highs.resetGlobalScheduler(True)
    assert result.err_obj == pytest.approx(0, abs=1e-9)
