import numpy as np
import pytest

import mmotbench
from mmotbench import CoulombProblem, InputError, Solution

LINE = [0.0, 1.0, 2.5, 4.0]


@pytest.mark.parametrize(
    ("points", "masses", "electrons", "words"),
    [
        (LINE, [1, 1, -1, 1], 2, "site 2 is negative"),
        (LINE, [1, np.nan, 1, 1], 2, "site 1 is NaN"),
        (LINE, [0, 0, 0, 0], 2, "at least 2"),
        (LINE, [1, 1, 1], 2, "one mass a site"),
        (LINE, [5, 1, 1, 1], 2, "Site 0 holds 0.625"),
        (LINE, [1, 1, 1, 1], 5, "at most 4 electrons"),
        (LINE, [1, 1, 1, 1], 1, "at least 2"),
        (LINE, [1, 1, 1, 1], 2.5, "whole number"),
        (LINE, "abcd", 2, "real numbers"),
        (LINE, [1j, 1, 1, 1], 2, "real numbers"),
        ([0, 1, 2, 1], [1, 1, 1, 1], 2, "Sites 1 and 3 are at the same place"),
        ([0.0, 1, 2, -0.0], [1, 1, 1, 1], 2, "same place"),
        ([0, 1, np.inf, 3], [1, 1, 1, 1], 2, "finite coordinates"),
        (np.eye(4), [1, 1, 1, 1], 2, "1 to 3 coordinates"),
        ([], [], 2, "at least 2"),
    ],
)
def test_bad_arrays_are_refused_with_the_cause(points, masses, electrons, words):
    with pytest.raises(InputError, match=words):
        CoulombProblem(points, masses, electrons)


@pytest.mark.parametrize("dtype", [np.int32, np.uint8, np.float32, np.float64])
def test_any_real_type_and_any_total_mass(dtype):
    problem = CoulombProblem(np.arange(4, dtype=dtype), np.full(4, 100, dtype=dtype), 2)
    assert mmotbench.solve(problem, "exact").objective == pytest.approx(0.5, rel=1e-15)


@pytest.mark.parametrize("solver", ["exact", "klalm", "s-klalm", "eralm", "bcg", "s-klalm-cmg"])
def test_empty_sites_change_nothing(solver):
    dense = mmotbench.problem("hu-1", size=30)
    points = np.insert(dense.points, [0, 7], [[-5.0], [9.0]], axis=0)
    padded = CoulombProblem(points, np.insert(dense.masses, [0, 7], 0), 3)
    plain, result = mmotbench.solve(dense, solver), mmotbench.solve(padded, solver)
    assert result.n_sites == len(result.solution.potential) == 32
    assert result.objective == pytest.approx(plain.objective)
    assert result.err_sce == pytest.approx(plain.err_sce, abs=1e-6)


def test_a_problem_keeps_its_own_read_only_arrays():
    points, masses = np.array(LINE), np.ones(4)
    problem = CoulombProblem(points, masses, 2)
    points[0] = 7
    assert (problem.points[0, 0], masses[0]) == (0, 1)
    with pytest.raises(ValueError, match="read-only"):
        problem.masses[0] = 1


def test_a_mesh_too_coarse_for_the_electrons_names_the_next_size_that_works():
    with pytest.raises(InputError, match="Size 6 is the next that works"):
        mmotbench.problem("hu-1", size=4, mesh="equisize")
    assert mmotbench.problem("hu-1", size=6, mesh="equisize").n_sites == 6


@pytest.mark.parametrize(
    "arrays",
    [{}, {"weights": [1]}, {"configurations": [[0.5, 1]], "weights": [1]}, {"row": "x"}],
)
def test_a_solution_needs_one_whole_form(arrays):
    with pytest.raises(InputError):
        Solution(**arrays)
