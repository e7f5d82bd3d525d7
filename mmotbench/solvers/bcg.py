"""Block conditional gradient, (3.1) in Hu et al.: ERALM's outer loop with POT's exact solver."""

import warnings

import ot

from mmotbench.arrays import Floats
from mmotbench.solvers.blocks.averaging import Averaging
from mmotbench.solvers.blocks.driver import block_solver
from mmotbench.solvers.blocks.options import StepOptions
from mmotbench.solvers.interface import SolverFailure

_OPTIMAL = 1


class ConditionalGradient(Averaging):
    def target(self, block: int) -> tuple[None, Floats]:
        entries = self.plans[block].pattern
        costs = self.objective.gradient(block, self.plans, entries).reshape(entries.shape)
        costs -= costs.min()  # POT mistakes very negative costs for infeasibility
        row_masses, col_masses = (masses.copy() for masses in self.objective.marginals(block))
        with warnings.catch_warnings(action="ignore"):  # it only warns: the result code decides
            plan, log = ot.emd(row_masses, col_masses, costs, numItermax=2**31 - 1, log=True)
        if log["result_code"] != _OPTIMAL:
            raise SolverFailure(f"POT's network simplex gave up: {log['warning']}")
        self.duals[block] = log["v"]
        return None, plan.ravel()


SOLVER = block_solver(
    "Block conditional gradient: ERALM's outer loop with POT's exact solver",
    ConditionalGradient,
    StepOptions,
    dense_arrays=(8, 12),
)
