"""The three plain baselines: sort, swap and gencol-levels."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mmotbench
from mmotbench.kernels.compile import load_kernels
from mmotbench.kernels.swapping import swap_shares
from mmotbench.problems.spacing import cut_at_sites
from mmotbench.solvers.gencol.master import Master
from mmotbench.solvers.interface import Monitor
from mmotbench.solvers.swap import SOLVER as SWAP
from tests.oracles import brute_force_optimum, energy, random_problem, seeds, small_problems

pytestmark = pytest.mark.slow

QUICK = {"sort": {}, "swap": {"max_iterations": 2, "configurations": 37}, "gencol-levels": {}}


@pytest.mark.parametrize("solver", QUICK)
@given(problem=small_problems(), seed=seeds)
def test_its_plan_is_feasible_so_that_rounding_charges_nothing(solver, problem, seed):
    result = mmotbench.solve(problem, solver, seed, **QUICK[solver])
    assert result.valid, result.message
    assert result.marginal_error < 1e-9
    assert problem.softening or result.collision_mass < 1e-9
    assert result.upper_bound == pytest.approx(result.objective, rel=1e-7)


@given(seeds, st.integers(2, 4), st.integers(0, 6))
def test_on_a_line_sort_and_gencol_levels_equal_the_brute_force_program(seed, electrons, spare):
    problem = random_problem(seed, electrons + spare, electrons)
    for solver in ("sort", "gencol-levels"):
        found = mmotbench.solve(problem, solver, seed).objective
        assert found == pytest.approx(brute_force_optimum(problem), rel=1e-8)


@pytest.mark.parametrize("softening", [0, 0.5])
def test_in_space_swap_comes_near_the_brute_force_program_and_sort_does_not(softening):
    drawn = random_problem(1, 16, 3, dimension=3)
    problem = mmotbench.CoulombProblem(drawn.points, drawn.masses, 3, softening=softening)
    optimum = brute_force_optimum(problem)
    assert 0 <= mmotbench.solve(problem, "swap", max_iterations=40).objective / optimum - 1 < 5e-3
    assert mmotbench.solve(problem, "sort").objective / optimum - 1 > 5e-2


@given(seeds, st.integers(2, 5), st.integers(1, 9), st.integers(1, 30))
def test_cutting_at_the_sites_is_the_plan_of_a_running_phase(seed, electrons, count, n_sites):
    rng = np.random.default_rng(seed)
    weights, masses = rng.dirichlet(np.ones(count)), rng.dirichlet(np.ones(n_sites))
    order = rng.permutation(count * electrons)
    starts = np.empty((count, electrons))
    starts.flat[order] = np.cumsum(weights[order // electrons]) - weights[order // electrons]
    plan = cut_at_sites(starts, weights, masses)
    assert len(plan.weights) < count + n_sites
    held = np.bincount(plan.sites.ravel(), np.repeat(plan.weights, electrons), n_sites)
    np.testing.assert_allclose(held, electrons * masses, atol=1e-12)

    values, phases = rng.random(n_sites), (np.arange(4000) + 0.5) / 4000
    places = starts[:, None] + (weights[:, None] * phases)[..., None]
    sampled = values[np.searchsorted(electrons * np.cumsum(masses), places)].prod(axis=2)
    assert plan.weights @ values[plan.sites].prod(axis=1) == pytest.approx(
        weights @ sampled.mean(axis=1), abs=2e-3
    )


@pytest.mark.parametrize("electrons", [3, 7])  # with and without padding to whole registers
def test_a_cold_sweep_ends_where_no_swap_gains(electrons):
    load_kernels()
    rng, count = np.random.default_rng(0), 4
    centres = rng.normal(size=(count * electrons, 3)).astype(np.float32)
    shares, free = np.arange(len(centres)).reshape(count, -1), np.zeros((len(centres), 2), int)
    swap_shares(shares, centres, free, 0.1, np.arange(len(centres)), len(centres), 0.0, 2000, rng)
    assert sorted(shares.ravel()) == list(range(len(centres)))

    def total(plan):
        return sum(energy(centres, row, 0.1) for row in plan)

    reached = total(shares)
    for first, second in zip(*np.triu_indices(shares.size, 1), strict=True):
        other = shares.copy()
        other.flat[[first, second]] = shares.flat[[second, first]]
        assert total(other) > reached - 1e-4


def test_swap_cools_over_all_the_time_that_it_has():
    class Ticking(Monitor):
        left = 30.0

        def iterate(self, iteration, change, solution):
            self.left -= 1

        def seconds_left(self):
            return self.left

    SWAP.prepare()
    problem = mmotbench.problem("hu-5-wide", size=8)
    outcome = SWAP.solve(problem, SWAP.options(), np.random.default_rng(0), Ticking())
    assert (outcome.status, outcome.iterations) == ("time_limit", 30)
    assert mmotbench.verify(problem, outcome.solution).err_obj < 5e-3


def test_with_its_stages_given_the_plan_of_swap_does_not_depend_on_the_time_limit():
    problem = mmotbench.problem("hu-5-wide", size=8)
    free, limited = (
        mmotbench.solve(problem, "swap", time_limit=seconds, max_iterations=3).objective
        for seconds in (None, 1000)
    )
    assert free == limited


def test_out_of_time_gencol_levels_gives_a_coarse_plan_on_the_finest_sites():
    problem = mmotbench.problem("hu-5-wide", size=30, levels=2)
    hurried = mmotbench.solve(problem, "gencol-levels", time_limit=1e-3)
    assert (hurried.status, hurried.solution.potential) == ("time_limit", None)
    assert hurried.marginal_error < 1e-9


def test_gencol_levels_reaches_the_closed_form_and_its_potential_through_several_meshes():
    result = mmotbench.solve(mmotbench.problem("hu-2", size=360), "gencol-levels")
    assert (result.status, result.err_obj < 1e-8, result.err_sce < 0.02) == (
        "converged",
        True,
        True,
    )


def test_a_master_problem_that_only_rounding_makes_infeasible_is_solved():
    problem = mmotbench.CoulombProblem([0, 1, 2, 3], np.ones(4), 2)
    masses = problem.masses + np.array([1e-9, 0, 0, 0])
    master = Master(problem, np.array([[0, 2], [1, 3]]), masses)
    assert master.solve()
    assert master.objective == pytest.approx(0.5, rel=1e-7)
