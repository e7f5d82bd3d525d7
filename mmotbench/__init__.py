"""Benchmarks for multi-marginal optimal transport with Coulomb cost."""

from mmotbench.analysis.potential import potential_at, save_potential
from mmotbench.errors import InputError
from mmotbench.problems.blocks import BlockProblem
from mmotbench.problems.catalogue import problem
from mmotbench.problems.coulomb import CoulombProblem
from mmotbench.problems.meshed import from_function, from_grid, from_radial
from mmotbench.problems.solution import Solution
from mmotbench.problems.storage import load_problem, load_solution, save_problem, save_solution
from mmotbench.problems.two_marginal import TwoMarginalProblem
from mmotbench.runs.continuum import Continuum, extrapolate
from mmotbench.runs.execute import solve
from mmotbench.runs.record import Result, load_record
from mmotbench.scoring.bracket import certify
from mmotbench.scoring.stationarity import stationarity_residual
from mmotbench.scoring.verifier import Score, verify
from mmotbench.solvers.interface import Decline, Status

__version__ = "0.1.0"

__all__ = [
    "BlockProblem",
    "Continuum",
    "CoulombProblem",
    "Decline",
    "InputError",
    "Result",
    "Score",
    "Solution",
    "Status",
    "TwoMarginalProblem",
    "certify",
    "extrapolate",
    "from_function",
    "from_grid",
    "from_radial",
    "load_problem",
    "load_record",
    "load_solution",
    "potential_at",
    "problem",
    "save_potential",
    "save_problem",
    "save_solution",
    "solve",
    "stationarity_residual",
    "verify",
]
