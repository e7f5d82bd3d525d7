"""A new process's first solve, with its imports: from the kernels' cache, and compiling them."""

import subprocess
import sys

_SOLVE = "import mmotbench; mmotbench.solve(mmotbench.problem('hu-1', size=18), {!r})"
_EMPTY_CACHE = """
import os, tempfile
folder = tempfile.TemporaryDirectory()
os.environ["NUMBA_CACHE_DIR"] = folder.name
"""


class Cached:
    params = (("exact", "klalm"),)
    param_names = ("solver",)
    number, repeat, rounds, warmup_time = 1, 2, 1, 0

    def timeraw_solve(self, solver: str) -> str:
        return _SOLVE.format(solver)

    def track_modules(self, solver: str) -> int:
        """Most of that time goes to importing them."""
        code = f"{_SOLVE.format(solver)}; import sys; print(len(sys.modules))"
        return int(subprocess.check_output([sys.executable, "-c", code]))

    track_modules.unit = "modules"


class Compiling:
    number, repeat, rounds, warmup_time, timeout = 1, 1, 1, 0, 600

    def timeraw_klalm(self) -> tuple[str, str]:
        return _SOLVE.format("klalm"), _EMPTY_CACHE
