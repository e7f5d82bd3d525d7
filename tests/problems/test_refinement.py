import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mmotbench
from mmotbench.problems.coulomb import Coarsening
from mmotbench.problems.refinement import refined
from mmotbench.solvers.hu.multigrid import S_KLALM_CMG
from mmotbench.solvers.interface import Monitor


def dense(solution, n_sites):
    blocks = np.zeros((2, n_sites, n_sites))
    np.add.at(blocks, (solution.block, solution.row, solution.col), solution.value)
    return blocks


@given(st.integers(0, 2**32), st.floats(0.05, 1))
@settings(max_examples=20)
def test_each_coarse_entry_is_kept_and_the_children_share_it_by_mass(seed, fullness):
    rng = np.random.default_rng(seed)
    parents = rng.permutation(np.append(np.arange(7), rng.integers(7, size=18)))
    mesh = mmotbench.CoulombProblem(np.arange(7), np.ones(7), 3)
    fine = mmotbench.CoulombProblem(
        np.arange(25), 1 + rng.random(25), 3, coarsening=Coarsening(mesh, parents)
    )
    coarse = rng.random((2, 7, 7)) ** 20 * (rng.random((2, 7, 7)) < fullness)
    block, row, col = np.nonzero(coarse)
    plan = mmotbench.Solution(block=block, row=row, col=col, value=coarse[block, row, col])

    carried = refined(plan, mesh, fine)
    blocks, children = dense(carried, 25), np.eye(7)[parents]
    shares = fine.masses / (fine.masses @ children)[parents]
    np.testing.assert_allclose(children.T @ blocks @ children, coarse, atol=1e-13)
    for axis in (1, 2):
        wanted = coarse.sum(axis)[:, parents] * shares
        np.testing.assert_allclose(blocks.sum(axis), wanted, atol=1e-13)
    assert len(carried.value) <= len(plan.value) + 2 * 2 * (25 - 7)


class OutOfTimeAfterALevel(Monitor):
    def __init__(self):
        self.levels = []

    def end_level(self, problem, outcome):
        self.levels.append((outcome.iterations, mmotbench.verify(problem, outcome.solution)))

    def out_of_time(self):
        return bool(self.levels)


@pytest.mark.parametrize("name", ["hu-1", "hu-6"])
def test_a_multigrid_out_of_time_returns_a_valid_plan_of_the_finest_mesh(name):
    problem, monitor = mmotbench.problem(name, size=30, levels=2), OutOfTimeAfterALevel()
    options = S_KLALM_CMG.options(max_iterations=300)
    outcome = S_KLALM_CMG.solve(problem, options, np.random.default_rng(0), monitor)
    (_, coarsest), (second, _), (third, finest) = monitor.levels
    assert (outcome.status, second, third, finest.faults) == ("time_limit", 0, 0, ())
    assert finest.objective == pytest.approx(coarsest.objective, rel=0.02)
