import math

import numpy as np
import ot
import pytest

import mmotbench
from tests.oracles import brute_force_optimum, random_problem


def test_two_electrons_are_pots_sinkhorn():
    problem = random_problem(0, 12, 2, dimension=2)
    costs, masses = problem.cost_matrix(), problem.masses
    epsilon = 0.02 * masses @ costs @ masses
    plan = ot.sinkhorn(masses, masses, costs + 1e3 * np.eye(12), epsilon, "sinkhorn_log", 10**5)
    result = mmotbench.solve(problem, "mm-sinkhorn", epsilon=0.02, tol=1e-10)
    assert result.objective == pytest.approx(np.vdot(plan, costs), rel=1e-7)


@pytest.mark.parametrize(("electrons", "softening"), [(3, 0), (4, 0), (3, 0.5)])
def test_it_is_within_its_entropy_of_the_optimum(electrons, softening):
    drawn = random_problem(1, 12, electrons, dimension=2, unevenness=0.3)
    problem = mmotbench.CoulombProblem(drawn.points, drawn.masses, electrons, softening=softening)
    result = mmotbench.solve(problem, "mm-sinkhorn", epsilon=1e-4, tol=1e-5, max_iterations=10**5)
    unit = math.comb(electrons, 2) * problem.masses @ problem.cost_matrix() @ problem.masses
    assert result.status == "converged"
    assert 0 <= result.upper_bound - brute_force_optimum(problem) < 1e-4 * unit * electrons * 2.5


@pytest.mark.parametrize(("name", "electrons"), [("hu-3", 7), ("gencol-uniform", 200)])
def test_a_tensor_that_cannot_fit_is_refused(name, electrons):
    with pytest.raises(mmotbench.InputError, match=r"GB of memory.*multiscale"):
        mmotbench.solve(mmotbench.problem(name, electrons=electrons), "mm-sinkhorn")
