"""The solvers by name: `s-klalm` is the `SOLVER` of the module `s_klalm` beside this one.

Each is imported when first asked for, so none pays for another's libraries.
"""

import importlib
import pkgutil
from pathlib import Path

from mmotbench.errors import unknown
from mmotbench.problems.two_marginal import TwoMarginalProblem
from mmotbench.solvers.interface import Solver

_SHARED_PARTS = {"interface", "multigrid", "options", "registry"}


def names() -> list[str]:
    found = pkgutil.iter_modules([str(Path(__file__).parent)])
    modules = {module.name for module in found if not module.ispkg}
    return sorted(module.replace("_", "-") for module in modules - _SHARED_PARTS)


def module_of(name: str) -> str:
    if name not in names():
        raise unknown("solver", name, names())
    return f"mmotbench.solvers.{name.replace('-', '_')}"


def solver(name: str, kind: type | None = None) -> Solver:
    """For a problem of this class. A module may have a `TWO_MARGINAL` solver beside its own."""
    module = importlib.import_module(module_of(name))
    found: Solver = module.SOLVER
    return getattr(module, "TWO_MARGINAL", found) if kind is TwoMarginalProblem else found
