import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import cumulative_trapezoid

import mmotbench
from tests.oracles import brute_force_optimum, energy, random_problem, seeds


# Computed independently of this package, to nine decimals.
@pytest.mark.parametrize(
    ("name", "size", "optimum"),
    [
        ("hu-1", 90, 6.325564386),
        ("hu-1", 720, 6.339989451),
        ("hu-2", 90, 3.784661048),
        ("hu-2", 720, 3.795369055),
        ("hu-3", 140, 27.571680862),
        ("hu-3", 1120, 27.576926648),
        ("hu-4", 140, 16.686013783),
        ("hu-4", 1120, 16.704975783),
    ],
)
def test_known_optima(name, size, optimum):
    result = mmotbench.solve(mmotbench.problem(name, size=size), "exact")
    assert result.objective == pytest.approx(optimum, abs=1e-9)
    assert len(result.solution.weights) == size // result.electrons


@given(seeds, st.integers(2, 5), st.integers(0, 5), st.sampled_from([0.0, 0.3, 2.0]))
def test_equals_the_brute_force_program(seed, electrons, spare_sites, unevenness):
    problem = random_problem(seed, electrons + spare_sites, electrons, unevenness=unevenness)
    result = mmotbench.solve(problem, "exact")
    assert result.objective == pytest.approx(brute_force_optimum(problem), rel=1e-9)
    assert result.marginal_error < 1e-12
    assert result.collision_mass == 0


@given(seeds, st.integers(2, 4), st.sampled_from([0.0, 0.2]))
def test_the_potential_is_an_optimal_dual(seed, electrons, unevenness):
    problem = random_problem(seed, 12, electrons, unevenness=unevenness)
    result = mmotbench.solve(problem, "exact")
    dual = result.solution.potential
    dual = dual + result.objective / electrons - problem.masses @ dual
    slack = [
        energy(problem.points, sites) - dual[list(sites)].sum()
        for sites in itertools.combinations(range(12), electrons)
    ]
    assert min(slack) == pytest.approx(0, abs=1e-9 * result.objective)


def test_the_potential_is_the_integral_of_the_force():
    problem = mmotbench.problem("hu-3", size=1400)
    x = problem.points[:, 0]
    offsets = np.array([x - np.roll(x, 200 * j) for j in range(1, 7)])
    integral = cumulative_trapezoid((-np.sign(offsets) / offsets**2).sum(axis=0), x, initial=0)
    potential = mmotbench.solve(problem, "exact").solution.potential
    np.testing.assert_allclose(potential, integral - integral.min(), atol=1e-3)


def test_float32_masses_at_the_cap_do_not_collide():
    masses = np.array([1 / 3, 1 / 6, 1 / 6, 1 / 9, 2 / 9], dtype=np.float32)
    result = mmotbench.solve(mmotbench.CoulombProblem(np.arange(5), masses, 3), "exact")
    assert result.collision_mass == 0
    assert result.marginal_error < 1e-6


def test_is_skipped_outside_one_dimension():
    result = mmotbench.solve(random_problem(0, 8, 2, dimension=2), "exact")
    assert (result.status, result.solution) == ("skipped", None)
    assert "one dimension" in result.message
