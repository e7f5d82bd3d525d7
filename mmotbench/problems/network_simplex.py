"""Exact two-marginal transport by POT, with its silent failures turned into errors."""

import warnings
from typing import Any

import numpy as np
from scipy.sparse import coo_array

from mmotbench.arrays import Floats, Indices

_OPTIMAL = 1


def optimal_transport(
    row_masses: Floats, col_masses: Floats, costs: Floats
) -> tuple[Floats, Floats, Floats]:
    """The optimal plan, and the duals of its rows and its columns."""
    lowest = costs.min()  # POT mistakes very negative costs for infeasibility
    plan, log = _emd(row_masses, col_masses, costs - lowest)
    return plan, log["u"] + lowest, log["v"]


def optimal_transport_on(
    row_masses: Floats, col_masses: Floats, rows: Indices, cols: Indices, costs: Floats
) -> Floats:
    """The optimal plan's values, where it may use only the distinct entries (`rows`, `cols`)."""
    shape = len(row_masses), len(col_masses)
    plan, _ = _emd(row_masses, col_masses, coo_array((costs - costs.min(), (rows, cols)), shape))
    keys = rows * shape[1] + cols
    order = np.argsort(keys)
    values = np.zeros(len(keys))
    used = plan.row.astype(np.int64) * shape[1] + plan.col
    values[order[keys.searchsorted(used, sorter=order)]] = np.maximum(plan.data, 0)
    return values


def _emd(row_masses: Floats, col_masses: Floats, costs: Any) -> tuple[Any, dict[str, Any]]:
    import ot  # takes seconds, so only those who need it pay

    with warnings.catch_warnings(action="ignore"):  # it only warns: the result code decides
        plan, log = ot.emd(
            row_masses.copy(),
            col_masses.copy(),
            costs,
            numItermax=2**31 - 1,
            log=True,
            center_dual=False,
            check_marginals=False,
        )
    if log["result_code"] != _OPTIMAL:
        raise ArithmeticError(f"POT's network simplex gave up: {log['warning']}")
    return plan, log
