"""The solvers by name. Each is imported when first asked for, so none pays for another's."""

import importlib

from mmotbench.errors import unknown
from mmotbench.solvers.interface import Solver

MODULES = {
    "eralm": "eralm",
    "s-eralm": "s_eralm",
    "klalm": "klalm",
    "s-klalm": "s_klalm",
    "s-eralm-cmg": "s_eralm_cmg",
    "s-klalm-cmg": "s_klalm_cmg",
    "pot-sinkhorn": "pot_sinkhorn",
    "bcg": "bcg",
    "pot-emd": "bcg",
    "exact": "exact",
}


def module_of(name: str) -> str:
    if name not in MODULES:
        raise unknown("solver", name, MODULES)
    return f"mmotbench.solvers.{MODULES[name]}"


def solver(name: str) -> Solver:
    found: Solver = importlib.import_module(module_of(name)).SOLVER
    return found
