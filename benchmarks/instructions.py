"""The instructions of each kernel and of a few iterations of each solver, counted by valgrind.

Unlike times, they repeat whatever else the machine is doing.
"""

import contextlib
import functools
import gc
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from . import solvers  # not its classes, which asv would time here too
from .kernel_inputs import labels
from .kernels import prepared

_MODULE = "benchmarks.instructions"
_MARK = "getppid"  # a function of the C library that no case calls
# Without AVX, of which valgrind knows only a part.
_TARGET = {"x86_64": {"NUMBA_CPU_NAME": "nehalem", "NUMBA_CPU_FEATURES": ""}}

CASES: dict[str, Callable[[], Callable[[], object]]] = {
    **{f"kernel {label}": functools.partial(prepared, label) for label in labels()},
    **{
        f"{solver} on {name}": functools.partial(functools.partial, kind().run, solver, sites)
        for name, kind, own, sites in [
            ("hu-1", solvers.Coulomb, solvers.COULOMB, 24),
            ("xie-4", solvers.TwoMarginal, solvers.TWO_MARGINAL, 40),
        ]
        for solver in own
    },
}


def counted(*cases: str) -> dict[str, int]:
    """Those that this commit has."""
    if not shutil.which("valgrind"):
        raise RuntimeError("Instructions are counted by valgrind. Install it.")
    with tempfile.TemporaryDirectory() as folder:
        command = [
            *("valgrind", "--quiet", "--tool=callgrind", "--instr-atstart=no"),
            *(f"--dump-before={_MARK}", f"--callgrind-out-file={folder}/counts"),
            *(sys.executable, "-m", _MODULE, *cases),
        ]
        environment = os.environ | {"PYTHONHASHSEED": "0"} | _TARGET.get(platform.machine(), {})
        Path(folder, "benchmarks").symlink_to(Path(__file__).parent)  # but not the checkout's code
        compiling = [sys.executable, "-c", f"import {_MODULE}"]  # which valgrind would slow down
        subprocess.run(compiling, cwd=folder, env=environment, check=True)
        names = subprocess.check_output(command, cwd=folder, env=environment, text=True)
        return {
            name: _total(Path(folder, f"counts.{number}"))
            for number, name in enumerate(names.splitlines(), start=2)
        }


def _total(dump: Path) -> int:
    return int(re.findall(r"^totals: (\d+)", dump.read_text(errors="replace"), re.MULTILINE)[0])


def _run_between_marks(cases: list[str]) -> None:
    """Once before the counting, so that no import and no cache is counted."""
    calls = {}
    for name in cases:
        with contextlib.suppress(NotImplementedError):
            (call := CASES[name]())()
            calls[name] = call
    gc.disable()
    switch = ["callgrind_control", "--instr=on", str(os.getpid())]
    subprocess.run(switch, check=True, stdout=subprocess.DEVNULL)
    for call in calls.values():
        os.getppid()
        call()
    os.getppid()
    print(*calls, sep="\n", flush=True)
    os._exit(0)  # tidying up would take seconds


class Instructions:
    params = (tuple(CASES),)
    param_names = ("case",)
    unit, timeout = "instructions", 1200

    def setup_cache(self) -> dict[str, int]:
        return counted(*CASES)

    def setup(self, counts: dict[str, int], case: str) -> None:
        if case not in counts:
            raise NotImplementedError(case)

    def track_count(self, counts: dict[str, int], case: str) -> int:
        return counts[case]


if __name__ == "__main__":
    _run_between_marks(sys.argv[1:])
