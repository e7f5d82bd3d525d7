"""The solver klalm: the paper's method, run on its live entries."""

from mmotbench.solvers.hu.driver import block_solver
from mmotbench.solvers.hu.klalm import Klalm
from mmotbench.solvers.hu.live.stretches import on_live_entries
from mmotbench.solvers.hu.options import KlalmOptions

SOLVER = block_solver(
    "Algorithm 3 of Hu et al.: KL-proximal steps",
    Klalm,
    KlalmOptions,
    dense_arrays=(9, 6),
    accelerate=on_live_entries,
)
