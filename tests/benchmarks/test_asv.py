"""The asv suite misses no kernel or solver, and its dashboard works offline."""

import re
import shutil
import subprocess

import pytest

from benchmarks import dashboard
from mmotbench.locations import PACKAGE
from mmotbench.solvers import registry
from tests.browser import needs_chromium, rendered

pytestmark = pytest.mark.slow


def test_every_kernel_is_timed_on_a_real_call():
    from benchmarks import kernels

    written = {
        name
        for path in (PACKAGE / "kernels").glob("*.py")
        for name in re.findall(r"^@kernel\ndef (\w+)", path.read_text(), re.MULTILINE)
    }
    # The first is timed with its wrapper, and only `iterate` calls the second.
    expected = written - {"_scale", "sweep"} | {"scale_to_marginals"}
    assert {label.split(".")[1] for label in kernels.KERNELS} == expected
    assert set(kernels.KERNELS) == set(kernels.CALLS["small"]) == set(kernels.CALLS["large"])
    benchmark = kernels.Kernels()
    for size, calls in kernels.CALLS.items():
        for name in calls:
            benchmark.setup(name, size)
            benchmark.time_call(name, size)
    benchmark.setup("sinkhorn.scale_to_marginals", "large")  # it returns a whole plan
    assert benchmark.track_peak_memory("sinkhorn.scale_to_marginals", "large") >= 8 * 360**2


def test_every_solver_is_benchmarked():
    from benchmarks import solvers

    assert {*solvers.COULOMB, *solvers.TWO_MARGINAL} == set(registry.names())


@needs_chromium
@pytest.mark.skipif(not shutil.which("npm"), reason="needs npm")
def test_the_dashboard_draws_its_history_with_nothing_from_the_web(tmp_path):
    on_main = subprocess.run(["git", "rev-parse", "--verify", "main"], cwd=dashboard.ROOT)
    if on_main.returncode:
        pytest.skip("needs the branch main")
    dashboard.build(tmp_path / "html")
    page = tmp_path / "html/index.html"
    assert not re.search(r'(src|<link[^>]*href)="https?:', page.read_text())
    flags = "--allow-file-access-from-files", "--virtual-time-budget=8000"
    shown = rendered(f"{page.as_uri()}#solvers.CoulombAccuracy.track_err_obj", tmp_path, *flags)
    assert 'class="flot-base"' in shown
    assert "s-klalm-cmg" in shown
