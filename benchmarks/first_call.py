"""A new process's first solve, with its imports: from the kernels' cache, and compiling them."""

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


class Compiling:
    number, repeat, rounds, warmup_time, timeout = 1, 1, 1, 0, 600

    def timeraw_klalm(self) -> tuple[str, str]:
        return _SOLVE.format("klalm"), _EMPTY_CACHE
