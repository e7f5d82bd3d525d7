from collections import Counter

import numpy as np
import pytest

import mmotbench
from mmotbench.bounds.levels import levels
from mmotbench.bounds.tree import Tree
from mmotbench.solvers.multiscale.annealing import annealed, fitted_dual
from mmotbench.solvers.multiscale.effort import effort_for
from mmotbench.solvers.multiscale.resources import Resources
from mmotbench.threads import Team


def annealed_for(problem):
    level = levels(problem, Tree.over(problem.points), problem.masses)[-1]
    rng, effort = np.random.default_rng(0), effort_for(problem)
    return annealed(
        level, Resources(rng, Counter(), lambda: False, lambda _: None, Team(1), effort)
    )


def test_on_a_line_it_finds_the_closed_form_and_its_dual():
    problem = mmotbench.problem("hu-1", size=48, electrons=6)
    columns, optimum = annealed_for(problem), mmotbench.solve(problem, "exact").objective
    assert columns.level.occupancy @ fitted_dual(columns, Team(1)) == pytest.approx(
        optimum, rel=2e-3
    )


@pytest.mark.parametrize("softening", [0.0, 0.2])
def test_a_start_from_very_unequal_masses_ends_feasible_and_proven(softening):
    rng = np.random.default_rng(1)
    masses = np.append(1 + rng.random(150), 10 ** rng.uniform(-10, -1, 150))
    problem = mmotbench.CoulombProblem(rng.normal(size=(300, 2)), masses, 7, softening=softening)
    result = mmotbench.solve(problem, "multiscale", tol=1e-2)
    assert result.marginal_error < 1e-12
    assert result.gap <= 1e-2
