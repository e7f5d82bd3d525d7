"""Exact two-marginal transport by POT, with its silent failures turned into errors."""

import warnings

from mmotbench.arrays import Floats

_OPTIMAL = 1


def optimal_transport(
    row_masses: Floats, col_masses: Floats, costs: Floats
) -> tuple[Floats, Floats, Floats]:
    """The optimal plan, and the duals of its rows and its columns."""
    import ot  # takes seconds, so only those who need it pay

    lowest = costs.min()  # POT mistakes very negative costs for infeasibility
    with warnings.catch_warnings(action="ignore"):  # it only warns: the result code decides
        plan, log = ot.emd(
            row_masses.copy(), col_masses.copy(), costs - lowest, numItermax=2**31 - 1, log=True
        )
    if log["result_code"] != _OPTIMAL:
        raise ArithmeticError(f"POT's network simplex gave up: {log['warning']}")
    return plan, log["u"] + lowest, log["v"]
