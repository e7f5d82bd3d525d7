import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mmotbench
from mmotbench.bounds.budget import Budget
from mmotbench.bounds.certificate import Prover, prove
from mmotbench.bounds.search import Search
from mmotbench.kernels.compile import load_kernels
from tests.oracles import energy, random_problem, seeds, small_problems, violations

pytestmark = pytest.mark.slow

load_kernels()
threads = st.sampled_from([1, 2, 3])


def never(checks):
    return False


def searched(problem, dual, slack=0.0, mend=False, threads=1, stop=never):
    search = Search(problem, threads)
    return search.run(search.start(dual, slack, mend), stop)


def hill(problem, seed, roughness):
    """A dual that violates some constraints: smooth like a potential, plus noise."""
    noise = np.random.default_rng(seed).normal(size=problem.n_sites)
    dual = problem.electrons / (1 + (problem.points**2).sum(axis=1)) + roughness * noise
    return dual - (violations(problem, dual).max() - 0.1) / problem.electrons


@given(small_problems(), seeds, st.sampled_from([0, 0.01, 3]), threads)
def test_the_search_finds_what_exhaustive_pricing_finds(problem, seed, roughness, threads):
    dual = hill(problem, seed, roughness)
    found = searched(problem, dual, threads=threads)
    (worst,) = found.configurations
    assert dual[worst].sum() - energy(problem.points, worst, problem.softening) == pytest.approx(
        0.1
    )
    assert dual - found.dual == pytest.approx(0.1 / problem.electrons, abs=1e-9)
    assert violations(problem, found.dual).max() <= 0


@given(small_problems(), seeds, st.sampled_from([0, 0.02]), threads)
def test_a_mended_dual_violates_nothing(problem, seed, slack, threads):
    dual = hill(problem, seed, 0.01)
    found = searched(problem, dual, slack, True, threads)
    assert violations(problem, found.dual).max() <= 0
    assert np.all(dual - found.dual <= 0.1 + 1e-9)
    assert len(found.configurations)
    for sites in found.configurations:
        assert dual[sites].sum() - energy(problem.points, sites, problem.softening) > slack - 1e-12


@pytest.mark.parametrize(("name", "size"), [("hu-2", 150), ("hu-5", 18), ("hu-7", 7), ("hu-8", 4)])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_nearly_tight_dual_on_a_mesh(name, size, threads):
    """Here most tuples are pruned by a hair, so a bound that is slightly wrong would show."""
    problem = mmotbench.problem(name, size=size)
    dual = mmotbench.solve(problem, "multiscale").solution.dual
    for seed in range(3):
        noisy = dual + 1e-4 * np.random.default_rng(seed).normal(size=len(dual))
        worst = violations(problem, noisy).max()
        assert worst > 0
        shift = problem.electrons * (noisy - searched(problem, noisy, threads=threads).dual)
        assert shift == pytest.approx(worst, abs=1e-10)


def test_sites_far_from_the_origin_and_a_last_bit_apart():
    points = 1e9 + np.array([0, 1, 2, 3, 5, 8, 8 + 2**-23, 13])
    problem = mmotbench.CoulombProblem(points, np.ones(8), 3)
    found = searched(problem, np.full(8, 1.0))
    assert -1e-9 < violations(problem, found.dual).max() <= 0


def test_a_stopped_search_proves_nothing():
    problem = random_problem(0, 200, 4, dimension=3)
    assert searched(problem, np.ones(200), stop=lambda checks: True).dual is None


@pytest.mark.parametrize("mend", [False, True])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_search_goes_on_from_where_it_stopped(mend, threads):
    problem = mmotbench.problem("hu-8", size=4)
    dual = mmotbench.solve(problem, "multiscale").solution.dual
    dual = dual + 1e-3 * np.random.default_rng(0).normal(size=len(dual))
    search = Search(problem, threads)
    whole = searched(problem, dual, 1e-4, mend, threads)
    first = searched(problem, dual, 1e-4, mend, threads, lambda checks: checks > 2000)
    assert first.dual is None
    rest = search.run(first.frontier, never)
    assert first.checks + rest.checks == whole.checks
    assert np.array_equal(rest.dual, whole.dual)
    wider = search.run(first.frontier.widened(0.1), never)
    assert wider.checks < rest.checks
    assert violations(problem, wider.dual).max() <= 0


def test_a_proof_makes_no_check_twice():
    problem = mmotbench.problem("hu-8")
    dual = mmotbench.solve(problem, "multiscale", tol=1e-5).solution.dual
    proof = prove(problem, dual, 0.0, mend=False)
    assert proof.checks == searched(problem, dual).checks > 5.2e6  # more than its first try


def test_a_search_that_is_nearly_done_when_its_time_ends_is_finished():
    problem = mmotbench.problem("hu-8")
    dual = mmotbench.solve(problem, "multiscale", tol=1e-5).solution.dual
    prover = Prover(problem, dual, 0.0, False, Budget(lambda: 0.0), threads=1)
    assert not prover.try_briefly()
    prover._rate = 1e8  # whatever this machine's speed
    assert prover.try_in_full()
    assert prover.proof().dual == pytest.approx(dual, abs=1e-9)


def test_the_estimate_of_the_work_is_about_right():
    problem = mmotbench.problem("hu-6", size=20)
    dual = mmotbench.solve(problem, "multiscale").solution.dual
    search = Search(problem)
    made = searched(problem, dual).checks
    assert made / 3 < search.expected_checks(search.start(dual, 0.0), np.inf) < 3 * made


def test_too_few_checks_give_a_weaker_bound_that_still_holds():
    problem = random_problem(1, 60, 4, dimension=2)
    dual = mmotbench.solve(problem, "multiscale").solution.dual + 1e-3
    proof = prove(problem, dual, 0.0, mend=False, budget=Budget.from_now(np.inf, 2000))
    assert not proof.complete
    assert violations(problem, proof.dual).max() < -1e-2


def test_the_verifier_does_not_believe_a_dual():
    problem = random_problem(2, 20, 3, dimension=2)
    result = mmotbench.solve(problem, "multiscale")
    boast = dataclasses.replace(result.solution, dual=result.solution.dual + 1)
    score = mmotbench.verify(problem, boast)
    assert result.lower_bound - 1e-9 <= score.lower_bound <= result.upper_bound
    assert violations(problem, score.dual).max() <= 0
    broken = dataclasses.replace(boast, dual=np.full(20, np.nan))
    assert "dual holds a NaN" in mmotbench.verify(problem, broken).faults[0]


@pytest.mark.parametrize(("solver", "gap"), [("exact", 2e-4), ("gencol", 2e-4), ("klalm", 0.1)])
def test_any_potential_can_be_certified(solver, gap):
    problem = mmotbench.problem("hu-1", size=30)
    solution = mmotbench.certify(problem, mmotbench.solve(problem, solver).solution)
    optimum = mmotbench.solve(problem, "exact").objective
    assert (1 - gap) * optimum <= mmotbench.verify(problem, solution).lower_bound <= optimum
    assert violations(problem, solution.dual).max() <= 0
