"""A start from an earlier plan, on the same sites with other masses."""

import numpy as np
import pytest

import mmotbench
from mmotbench.cli.main import app
from tests.oracles import brute_force_optimum, random_problem

pytestmark = pytest.mark.slow


def nearby(problem, empty=0):
    masses = problem.masses * np.random.default_rng(0).uniform(0.99, 1.01, problem.n_sites)
    masses[:empty] = 0
    return mmotbench.CoulombProblem(problem.points, masses, problem.electrons)


@pytest.mark.parametrize("first", ["multiscale", "klalm", "sort"])
@pytest.mark.parametrize("empty", [0, 2])
def test_multiscale_proves_the_optimum_from_any_solvers_plan(first, empty):
    problem = random_problem(0, 16, 3, dimension=2, unevenness=0.3)
    changed = nearby(problem, empty)
    result = mmotbench.solve(changed, warm_start=mmotbench.solve(problem, first))
    optimum = brute_force_optimum(changed)
    assert result.lower_bound <= optimum * (1 + 1e-9)
    assert result.upper_bound == pytest.approx(optimum, rel=1e-5)


def test_it_takes_few_rounds_and_never_loses_the_plan_that_it_was_given():
    problem, options = mmotbench.problem("hu-7"), {"tol": 1e-3, "certificate": False}
    best = mmotbench.solve(problem, "multiscale")
    cold = mmotbench.solve(nearby(problem), "multiscale", **options)
    warm = mmotbench.solve(nearby(problem), "multiscale", warm_start=best.solution, **options)
    assert warm.counts["rounds"] <= cold.counts["rounds"] / 5
    assert warm.upper_bound == pytest.approx(cold.upper_bound, rel=1e-3)
    again = mmotbench.solve(problem, "multiscale", warm_start=best, **options)
    assert again.upper_bound <= best.upper_bound * (1 + 1e-12)


@pytest.mark.parametrize("solver", ["klalm", "s-klalm", "palm", "gencol"])
def test_the_papers_solvers_begin_where_they_are_put(solver):
    problem = mmotbench.problem("hu-1", size=30)
    exact = mmotbench.solve(problem)
    warm = mmotbench.solve(problem, solver, warm_start=exact, max_iterations=3)
    cold = mmotbench.solve(problem, solver, max_iterations=3)
    assert warm.err_obj < 5e-3 < cold.err_obj


def test_a_start_that_cannot_be_used_is_refused():
    problem = mmotbench.problem("hu-5", size=8)
    start = mmotbench.solve(problem, "sort")
    with pytest.raises(mmotbench.InputError, match="cannot use a warm start"):
        mmotbench.solve(problem, "swap", warm_start=start)
    with pytest.raises(mmotbench.InputError, match="no plan of hu-5"):
        mmotbench.solve(mmotbench.problem("hu-5", size=6), warm_start=start)


def test_a_users_function_gets_it_as_an_option():
    problem = mmotbench.problem("hu-1", size=9)
    plan = mmotbench.solve(problem).solution

    def method(problem, seed, warm_start=None):
        return warm_start

    assert mmotbench.solve(problem, method, warm_start=plan).err_obj == 0


def test_the_command_takes_a_file_of_the_same_sites(tmp_path):
    def solve(*words):
        return app(["solve", "--size", "12", *words], standalone_mode=False)

    path = str(tmp_path / "plan.npz")
    solve("hu-1", "--out", path)
    assert not solve("hu-1", "--solver", "klalm", "--warm-start", path)
    with pytest.raises(mmotbench.InputError, match="not those of hu-2"):
        solve("hu-2", "--solver", "klalm", "--warm-start", path)
