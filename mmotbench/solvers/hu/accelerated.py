"""The solvers klalm and s-klalm: the paper's two methods, each run on its live entries."""

from mmotbench.solvers.hu.driver import block_solver
from mmotbench.solvers.hu.klalm import Klalm
from mmotbench.solvers.hu.live.stretches import on_live_entries
from mmotbench.solvers.hu.options import KlalmOptions, SampledKlalmOptions
from mmotbench.solvers.hu.s_klalm import SampledKlalm

KLALM = block_solver(
    "Algorithm 3 of Hu et al.: KL-proximal steps",
    Klalm,
    KlalmOptions,
    dense_arrays=(9, 6),
    accelerate=on_live_entries,
)
S_KLALM = block_solver(
    "Algorithm 4 of Hu et al.: KLALM on one sample of entries",
    SampledKlalm,
    SampledKlalmOptions,
    dense_arrays=(4, 6),
    accelerate=on_live_entries,
)
