"""A problem is scored by what it is."""

import numpy as np
import pytest

import mmotbench
from tests.problems.test_storage import RELEASED

pytestmark = pytest.mark.slow


def err_obj(problem):
    return mmotbench.solve(problem, "sort").err_obj


def test_a_name_gives_no_reference_and_another_name_loses_none():
    helium = mmotbench.problem("atom-he", size=40)
    for factor, name, expected in [
        (1.01, "atom-he", None),
        (2, "atom-he", None),
        (1, "mine", err_obj(helium)),
    ]:
        copy = mmotbench.CoulombProblem(factor * helium.points, helium.masses, 2, name=name)
        assert err_obj(copy) == expected
    assert err_obj(helium) > 0


@pytest.mark.parametrize("suffix", [".npz", ".mat", ".txt"])
def test_a_spherical_density_keeps_its_reference_through_saving(tmp_path, suffix):
    own = mmotbench.load_problem(RELEASED / "solution-v3-sphere.npz")
    mmotbench.save_problem(tmp_path / f"own{suffix}", own)
    plan = mmotbench.load_solution(RELEASED / "solution-v3-sphere.npz")
    score = mmotbench.verify(mmotbench.problem(tmp_path / f"own{suffix}"), plan)
    assert score.err_obj == pytest.approx(score.objective / 0.3391805 - 1, abs=1e-4)


def test_a_subclass_with_other_costs_is_refused_and_one_with_the_same_is_not(tmp_path):
    class Squared(mmotbench.CoulombProblem):
        def cost_matrix(self):
            return super().cost_matrix() ** 2

    class Same(mmotbench.CoulombProblem):
        def cost_matrix(self):
            return super().cost_matrix()

    class Doubled(mmotbench.TwoMarginalProblem):
        def cost_matrix(self):
            return 2 * super().cost_matrix()

    plan = mmotbench.solve(Same([0, 1, 2, 3], np.ones(4), 2)).solution
    squared = Squared([0, 1, 2, 3], np.ones(4), 2)
    for call in (
        lambda: mmotbench.solve(squared, "klalm"),
        lambda: mmotbench.verify(squared, plan),
        lambda: mmotbench.certify(squared, plan),
        lambda: mmotbench.save_problem(tmp_path / "lost.npz", squared),
        lambda: mmotbench.compare("sort", [squared], baselines=[]),
        lambda: mmotbench.solve(Doubled(np.ones(2), np.ones(2), np.eye(2))),
    ):
        with pytest.raises(mmotbench.InputError, match=r"overrides cost_matrix\(\)"):
            call()
