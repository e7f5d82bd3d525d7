"""The elementary functions, and the kernels' cache."""

import os
import shutil
import subprocess
import sys

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mmotbench.kernels.elementary import log
from mmotbench.locations import PACKAGE

pytestmark = pytest.mark.slow


@numba.njit
def logs(values):
    return np.array([log(value) for value in values])


@given(st.lists(st.floats(1e-300, 1e300) | st.floats(0.5, 2), min_size=1))
def test_log_is_within_three_units_in_the_last_place(values):
    np.testing.assert_array_max_ulp(logs(np.array(values)), np.log(values), 3)


def test_a_kernel_is_compiled_again_when_a_helper_in_another_file_changes(tmp_path):
    folder = tmp_path / "mmotbench" / "kernels"
    folder.mkdir(parents=True)
    shutil.copy(PACKAGE / "arrays.py", folder.parent)
    shutil.copy(PACKAGE / "kernels" / "compile.py", folder)
    (folder.parent / "__init__.py").touch()
    (folder / "outer.py").write_text(
        "from .compile import kernel, load_kernels\nfrom mmotbench.kernels.inner import part\n"
        "@kernel\ndef whole(x: int):\n    return part(x)\n"
        "load_kernels()\nprint(whole(1), len(whole.stats.cache_hits))\n"
    )

    def with_factor(factor):
        (folder / "inner.py").write_text(
            f"from .compile import helper\n@helper\ndef part(x):\n    return {factor} * x\n"
        )
        command = [sys.executable, "-B", "-c", "import mmotbench.kernels.outer"]
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    assert [with_factor(2), with_factor(2), with_factor(3)] == [["2", "0"], ["2", "1"], ["3", "0"]]


def test_a_damaged_or_unwritable_cache_means_compiling_again(tmp_path):
    (tmp_path / "small.py").write_text(
        "from mmotbench.kernels.compile import kernel, load_kernels\n"
        "@kernel\ndef twice(x: int):\n    return 2 * x\n"
        "load_kernels()\nprint(twice(2), len(twice.stats.cache_hits))\n"
    )

    def run(first=""):
        command = [sys.executable, "-B", "-c", f"{first}\nimport small"]
        return subprocess.check_output(command, cwd=tmp_path, text=True).split()

    full_disk = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (64, 64))"
    assert run(full_disk) == run() == ["4", "0"]
    for suffix in ("nbi", "nbc"):
        next(tmp_path.rglob(f"*.{suffix}")).write_bytes(b"")
        assert run() == ["4", "0"]
    assert run() == ["4", "1"]
