import numpy as np
import ot
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.special import logsumexp

from mmotbench.kernels.compile import load_kernels
from mmotbench.kernels.flow import route_mass
from mmotbench.kernels.lanes import LANES
from mmotbench.kernels.sampling import poisson_sample
from mmotbench.kernels.sinkhorn import exponentiate, scale_to_marginals
from mmotbench.kernels.sliced import sweep
from mmotbench.solvers.hu.live.slices import SlicedPlans, placed
from mmotbench.solvers.hu.plans import Pattern
from tests.oracles import most_routable, seeds


@pytest.fixture(scope="module", autouse=True)
def compiled():
    load_kernels()


def pattern_of(mask):
    return Pattern.from_keys(np.flatnonzero(mask), mask.shape)


def test_exp_is_accurate_to_the_last_places():
    exponents = np.random.default_rng(0).uniform(-400, 700, 100_000)
    values = exponents.copy()
    exponentiate(values)
    np.testing.assert_allclose(values, np.exp(exponents), rtol=5e-16)


def test_exp_flushes_to_zero_and_keeps_nan():
    values = np.array([-401.0, -1e9, -np.inf, np.nan, 0.0])
    exponentiate(values)
    np.testing.assert_array_equal(values, [0, 0, 0, np.nan, 1])


@given(seeds, st.sampled_from([1.0, 100.0, 5000.0]), st.sampled_from([0.3, 1.0]), st.integers(1, 9))
def test_sweeps_equal_those_in_logarithms_even_where_the_kernel_underflows(
    seed, span, fill, sweeps
):
    rng = np.random.default_rng(seed)
    mask = (rng.random((9, 7)) < fill) | np.eye(9, 7, dtype=bool) | np.eye(9, 7, -2, dtype=bool)
    log_kernel = np.where(mask, span * rng.normal(size=mask.shape), -np.inf)
    rows, cols = rng.dirichlet(np.ones(9)), rng.dirichlet(np.ones(7))
    warm = span * rng.normal(size=7)

    g = warm
    for _ in range(sweeps):
        f = np.log(rows) - logsumexp(log_kernel + g, axis=1)
        g = np.log(cols) - logsumexp(log_kernel + f[:, None], axis=0)
    expected = (log_kernel + f[:, None] + g)[mask]

    pattern, logs, shift = pattern_of(mask), log_kernel[mask], warm.copy()
    plan, row_shift, done = scale_to_marginals(
        pattern.starts, pattern.columns, logs, rows, cols, shift, 0.0, sweeps
    )
    assert done == sweeps
    for found, wanted in ((logs, expected), (shift, g), (row_shift, f), (plan, np.exp(expected))):
        np.testing.assert_allclose(found, wanted, atol=1e-13 * span + 1e-12)


def test_converges_to_pots_plan():
    rng = np.random.default_rng(0)
    costs, rows, cols = rng.random((20, 30)), rng.dirichlet(np.ones(20)), rng.dirichlet(np.ones(30))
    full = Pattern.full(costs.shape)
    plan, _, sweeps = scale_to_marginals(
        full.starts, full.columns, -costs.ravel() / 0.05, rows, cols, np.zeros(30), 1e-13, 10_000
    )
    assert sweeps < 10_000
    expected = ot.sinkhorn(rows, cols, costs, 0.05, stopThr=1e-14)
    np.testing.assert_allclose(plan, expected.ravel(), atol=1e-11)


def test_entries_are_sampled_independently_with_their_probabilities():
    rng = np.random.default_rng(0)
    plan, full = np.array([0, 1, 2, 3, 4, 30.0]), Pattern.full((2, 3))
    row_share, col_share = np.array([0.1, 0.2]), np.array([1, 0.5, 0.0])
    chances = np.minimum(1, 3 * plan / 40 + np.outer(row_share, col_share).ravel())
    kept = np.zeros((20_000, 6))
    for draw in kept:
        positions, reported = poisson_sample(
            full.starts, full.columns, plan, 3.0, row_share, col_share, rng
        )
        draw[positions] = 1
    np.testing.assert_allclose(reported, chances[positions])
    np.testing.assert_allclose(kept.mean(axis=0), chances, atol=0.012)
    np.testing.assert_allclose(np.cov(kept.T), np.diag(chances * (1 - chances)), atol=0.008)


@given(seeds, st.floats(0.05, 0.6), st.booleans())
def test_the_flow_is_maximal_and_its_cut_is_tight(seed, fill, equal_masses):
    rng = np.random.default_rng(seed)
    mask = rng.random((12, 12)) < fill
    rows, cols = np.full((2, 12), 1 / 12) if equal_masses else rng.dirichlet(np.ones(12), 2)
    pattern = pattern_of(mask)
    flow, left, missing = np.zeros(len(pattern)), rows.copy(), cols.copy()
    reached_rows, reached_cols = route_mass(
        pattern.starts, pattern.columns, flow, left, missing, 1e-12
    )
    assert (flow >= 0).all()
    np.testing.assert_allclose(np.bincount(pattern.rows(), flow, 12) + left, rows)
    np.testing.assert_allclose(np.bincount(pattern.columns, flow, 12) + missing, cols)
    shortfall = 1 - most_routable(mask, rows, cols)
    assert left.sum() == pytest.approx(shortfall, abs=1e-8)
    assert missing.sum() == pytest.approx(shortfall, abs=1e-8)
    assert rows[reached_rows].sum() - cols[reached_cols].sum() == pytest.approx(shortfall, abs=1e-8)


@pytest.mark.parametrize("size", [1, 3, 4, 9, 70_000])
@settings(max_examples=5)
@given(seed=seeds)
def test_sliced_sweep_is_that_of_scipy(seed, size):
    """70,000 sites need more than 16 bits of each index."""
    rng, masses = np.random.default_rng(seed), np.full(size, 1 / size)
    keys = np.union1d(rng.integers(size**2, size=min(3 * size, 500)), np.arange(size) * (size + 1))
    pattern, values = Pattern.from_keys(keys, (size, size)), rng.uniform(0.1, 1, len(keys))
    plans, scales = SlicedPlans.of([pattern]), np.ones((3, size + LANES))
    slotted = plans.layout.spread(plans.slots, values)
    turned = np.append(slotted, 0)[plans.sources]
    both = placed(masses, plans.row_places)[0], placed(masses, plans.col_places)[0]
    assert sweep(plans.by_row, plans.by_col, 0, slotted, turned, *both, 0.0, 1, *scales) == 1

    matrix = csr_array((values, pattern.columns, pattern.starts), pattern.shape)
    row_scale = masses / matrix.sum(axis=1)
    found = scales[0, plans.row_places[0]], scales[1, plans.col_places[0]]
    np.testing.assert_allclose(found, [row_scale, masses / (row_scale @ matrix)], 1e-13)
