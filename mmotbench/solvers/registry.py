"""The solvers by name: `s-klalm` is the `SOLVER` of the module `s_klalm` beside this one.

Each is imported when first asked for, so none pays for another's libraries.
"""

import importlib
import pkgutil
from pathlib import Path

from mmotbench.errors import unknown
from mmotbench.solvers.interface import Solver

ALIASES = {"pot-emd": "bcg"}
_SHARED_PARTS = {"blocks", "interface", "multigrid", "options", "registry"}


def names() -> list[str]:
    modules = {found.name for found in pkgutil.iter_modules([str(Path(__file__).parent)])}
    return sorted([module.replace("_", "-") for module in modules - _SHARED_PARTS] + [*ALIASES])


def module_of(name: str) -> str:
    if name not in names():
        raise unknown("solver", name, names())
    return f"mmotbench.solvers.{ALIASES.get(name, name).replace('-', '_')}"


def solver(name: str) -> Solver:
    found: Solver = importlib.import_module(module_of(name)).SOLVER
    return found
