"""The asv suite misses no kernel or solver, and its dashboard works offline."""

import json
import re
import shutil
import subprocess
import sys

import pytest

from benchmarks import dashboard
from mmotbench.solvers import registry
from tests.browser import needs_chromium, rendered

pytestmark = pytest.mark.slow


def test_every_kernel_has_a_fixed_input_that_each_call_finds_unchanged():
    from benchmarks import kernel_inputs, kernels

    labels = kernel_inputs.labels()
    recorded = {label.partition("-")[0] for label in labels}
    assert recorded == set(kernel_inputs.kernels()), "Run python -m benchmarks.kernel_inputs."
    for label in labels:
        kernels.prepared(label)()
    step = kernels.prepared("iterate")
    assert step() == step()
    benchmark = kernels.Kernels()
    benchmark.setup("gram_matrix")  # it returns a dense matrix
    assert benchmark.track_peak_memory("gram_matrix") >= benchmark.call().nbytes > 4096


def test_every_solver_is_benchmarked():
    from benchmarks import solvers

    assert {*solvers.COULOMB, *solvers.TWO_MARGINAL} == set(registry.names())


def test_asv_finds_each_benchmark_once_and_its_history_has_no_others(tmp_path):
    found = tmp_path / "found.json"
    command = [sys.executable, "-m", "asv.benchmark", "discover", dashboard.ROOT / "benchmarks"]
    subprocess.run([*command, found], check=True)
    names = [benchmark["name"] for benchmark in json.loads(found.read_text())]
    assert len({name.partition(".")[2] for name in names}) == len(names)
    stored = json.loads((dashboard.ROOT / "benchmarks/results/benchmarks.json").read_text())
    assert stored.keys() - {"version"} <= set(names)


@needs_chromium
@pytest.mark.skipif(not shutil.which("npm"), reason="needs npm")
def test_the_dashboard_draws_its_history_with_nothing_from_the_web(tmp_path):
    on_main = subprocess.run(["git", "rev-parse", "--verify", "main"], cwd=dashboard.ROOT)
    if on_main.returncode:
        pytest.skip("needs the branch main")
    dashboard.build(tmp_path / "html", "../index.html")
    page = tmp_path / "html/index.html"
    assert not re.search(r'(src|<link[^>]*href)="https?:', page.read_text())
    flags = "--allow-file-access-from-files", "--virtual-time-budget=8000"
    shown = rendered(f"{page.as_uri()}#solvers.CoulombAccuracy.track_err_obj", tmp_path, *flags)
    assert 'class="flot-base"' in shown
    assert "s-klalm-cmg" in shown
    assert 'href="../index.html"' in shown
