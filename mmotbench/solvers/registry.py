"""The solvers by name: `s-klalm` is the `SOLVER` of the module `s_klalm` beside this one.

Each is imported when first asked for, so none pays for another's libraries. A name may also be
`FILE.py:FUNCTION`, `module:function`, or an entry point in the group `mmotbench.solvers`.
"""

import importlib
import pkgutil
from importlib import metadata
from pathlib import Path

from mmotbench.errors import InputError, unknown
from mmotbench.problems.two_marginal import TwoMarginalProblem
from mmotbench.solvers.interface import Solver
from mmotbench.solvers.outside.functions import function_solver, load_function

_SHARED_PARTS = {"interface", "multigrid", "options", "registry"}


def names() -> list[str]:
    """Of the built-in solvers."""
    found = pkgutil.iter_modules([str(Path(__file__).parent)])
    modules = {module.name for module in found if not module.ispkg}
    return sorted(module.replace("_", "-") for module in modules - _SHARED_PARTS)


def plugins() -> dict[str, str]:
    """The entry points of installed packages, each with its `module:function`."""
    points = metadata.entry_points(group="mmotbench.solvers")
    return {
        point.name: f"{point.module}:{point.attr}" for point in points if point.name not in names()
    }


def function_of(name: str) -> str | None:
    """Where a user's method is. None for a built-in solver."""
    if name in names():
        return None
    if not isinstance(name, str):
        raise InputError(f"A solver is a name or a function, not {type(name).__name__}.")
    if ":" in name:
        return name
    if name.endswith(".py"):
        raise InputError(f"Name the function in that file too, as in {name}:solve.")
    if name not in (installed := plugins()):
        raise unknown("solver", name, [*names(), *installed])
    return installed[name]


def module_of(name: str) -> str:
    """For a user's method, the module that calls it."""
    if function_of(name):
        return function_solver.__module__
    return f"mmotbench.solvers.{name.replace('-', '_')}"


def solver(name: str, kind: type | None = None) -> Solver:
    """For a problem of this class. A module may have a `TWO_MARGINAL` solver beside its own."""
    if function := function_of(name):
        return function_solver(load_function(function))
    module = importlib.import_module(module_of(name))
    found: Solver = module.SOLVER
    return getattr(module, "TWO_MARGINAL", found) if kind is TwoMarginalProblem else found
