from collections import Counter
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given

import mmotbench
from mmotbench.solvers.hu.options import SamplingOptions
from mmotbench.solvers.hu.plans import Pattern, Plan
from mmotbench.solvers.hu.sampling import made_feasible, sample_entries, sample_product
from tests.oracles import most_routable, seeds


def sampler(rng, matrix, **options):
    marginals = matrix.sum(axis=1), matrix.sum(axis=0)
    return SimpleNamespace(
        options=SamplingOptions(**options),
        plans=[Plan(Pattern.full(matrix.shape), matrix.ravel())],
        objective=SimpleNamespace(marginals=lambda block: marginals, keeps_apart=False),
        rng=rng,
        counts=Counter(),
    )


def support(pattern):
    return Plan(pattern, np.ones(len(pattern))).matrix() > 0


@given(seeds)
def test_a_starved_sample_is_repaired_until_it_carries_a_plan(seed):
    rng = np.random.default_rng(seed)
    matrix = rng.random((7, 9)) ** 6
    matrix /= matrix.sum()
    method = sampler(rng, matrix, samples=3)
    sample = sample_entries(method, 0)
    assert most_routable(support(sample.entries), *method.objective.marginals(0)) > 1 - 1e-6
    assert method.counts["repairs"] == 1
    assert (sample.log_probabilities == 0).sum() >= method.counts["repaired_entries"] > 0


@given(seeds)
def test_the_lighter_repair_fills_every_line(seed):
    rng = np.random.default_rng(seed)
    method = sampler(rng, rng.random((7, 9)), samples=3, repair="empty")
    filled = support(sample_entries(method, 0).entries)
    assert filled.any(axis=0).all()
    assert filled.any(axis=1).all()


@given(seeds)
def test_an_infeasible_plan_gets_the_entries_that_it_lacks(seed):
    rng = np.random.default_rng(seed)
    keys = np.flatnonzero(rng.random(48) < 0.15)
    plan = Plan(Pattern.from_keys(keys, (6, 8)), rng.random(len(keys)))
    marginals = rng.dirichlet(np.ones(6)), rng.dirichlet(np.ones(8))
    mended = made_feasible(plan, *marginals).matrix()
    assert (mended >= plan.matrix()).all()
    assert most_routable(mended > 0, *marginals) == pytest.approx(1)


@pytest.mark.parametrize("name", ["s-eralm", "s-klalm"])
def test_repairs_are_in_the_record(name):
    result = mmotbench.solve(mmotbench.problem("hu-1", size=30), name, samples=40, max_iterations=5)
    assert result.counts["repaired_entries"] >= result.counts["repairs"] > 0


def test_a_sample_of_fixed_size_has_that_size_and_the_slides_factors():
    rng = np.random.default_rng(0)
    matrix = np.ones((20, 20)) + 30 * np.eye(20)
    method = sampler(rng, matrix / matrix.sum(), samples=150, sampling="fixed", interpolation=1.0)
    sample = sample_entries(method, 0)
    assert (len(sample.positions), method.counts["repairs"]) == (150, 0)
    expected = 150 * matrix.ravel()[sample.positions] / matrix.sum()
    np.testing.assert_allclose(np.exp(sample.log_probabilities), expected)


def test_the_product_part_is_sampled_by_the_roots_of_the_masses():
    masses = np.repeat([1.0, 9.0], 500) / 5000
    method = sampler(
        np.random.default_rng(0), np.outer(masses, masses), samples=2 * 10**4, interpolation=0.5
    )
    entries = sample_product(method, 0)
    assert len(entries) == pytest.approx(10**4, rel=0.04)
    assert (entries.columns < 500).mean() == pytest.approx(0.25, abs=0.02)


@pytest.mark.parametrize("sampling_iteration", [1, 5, 10])
def test_the_duals_stay_put_when_sampling_later(sampling_iteration):
    problem = mmotbench.problem("hu-1", size=360)
    for seed in range(3):
        result = mmotbench.solve(problem, "s-klalm", seed, sampling_iteration=sampling_iteration)
        assert result.err_sce < 2
        assert result.err_obj < 0.05
