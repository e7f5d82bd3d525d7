import numpy as np
import pandas as pd
import pytest

from mmotbench.analysis.crossing import last_crossing
from mmotbench.analysis.scaling import cubic, power_law
from mmotbench.analysis.statistics import summarise


def test_a_power_law_is_recovered_and_its_interval_follows_the_noise():
    x = np.repeat([10, 20, 40, 80], 10)
    noise = np.random.default_rng(0).normal(size=40)
    clean, some, more = (
        power_law(pd.DataFrame({"x": x, "y": 0.5 * x**2.5 * np.exp(level * noise)}), "x", "y")
        for level in (0, 0.05, 0.3)
    )
    assert (clean.exponent, clean.intercept) == pytest.approx((2.5, np.log(0.5)))
    assert more.exponent_low < some.exponent_low < 2.5 < some.exponent_high < more.exponent_high


def test_two_sizes_make_no_law():
    assert np.isnan(power_law(pd.DataFrame({"x": [1, 2], "y": [1, 4]}), "x", "y").exponent)


def test_a_cubic_is_recovered():
    x = 90.0 * 2 ** np.arange(6)
    np.testing.assert_allclose(
        cubic(x, 2e-7 * x**3 + 3e-3 * x + 1).coef, [1, 3e-3, 0, 2e-7], atol=1e-12
    )


def trace(key, times, errors):
    return pd.DataFrame({"key": key, "cpu_seconds": times, "err_obj": errors})


def test_the_last_crossing_counts_and_an_ended_run_keeps_its_error():
    fast = trace("fast", [1, 2], [0.5, 0.2])
    slow = trace("slow", [1, 4, 16, 64], [0.1, 0.4, 0.3, 0.1])
    assert last_crossing(slow, fast) == pytest.approx(32, rel=0.005)
    assert np.isnan(last_crossing(slow[:3], fast))


def test_a_summary_shows_invalid_and_failed_runs():
    runs = pd.DataFrame(
        {"solver": "a", "status": ["converged", "invalid", "failed"], "err": [1, 3, np.nan]}
    )
    (row,) = summarise(runs, ["solver"], ["err"]).itertuples()
    assert (row.trials, row.err, row.err_sd) == (3, 2, pytest.approx(2**0.5))
    assert row.outcomes == "1 converged, 1 invalid, 1 failed"
