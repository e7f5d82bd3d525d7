"""The stored brackets, and `multiscale` beside the other solvers of the Coulomb problem."""

import pandas as pd

from mmotbench.analysis.frames import Runs
from mmotbench.report.outputs.shared.comparison import comparison_figure, comparison_table
from mmotbench.report.tables import Table, numbers
from mmotbench.scoring.stored_brackets import stored_brackets

_CAPTION = (
    "multiscale, with its certificate, beside the other solvers. Below the paper scale, klalm and "
    "gencol are stopped at a cap on their iterations. Multi-marginal Sinkhorn holds a tensor of "
    "K^N entries, so it runs only on the problems where that is small."
)


def brackets(runs: Runs) -> Table:
    keys = ["problem", "electrons", "levels", "n_sites"]
    columns = [*keys, "lower_bound", "upper_bound", "gap", "cpu_seconds", "cost"]
    data = pd.DataFrame(stored_brackets(any_cost=True), columns=columns).sort_values(keys)
    return Table(
        "The optimum of the full linear program lies between these bounds, which the verifier has "
        "proven. err_obj in 2D and 3D is against the upper one.",
        data,
        {
            "problem": data.problem,
            "cost": data.cost.fillna("coulomb"),
            "electrons": data.electrons,
            "level": data.levels,
            "sites": data.n_sites,
            "lower bound": numbers(data.lower_bound, ".7f"),
            "upper bound": numbers(data.upper_bound, ".7f"),
            "width": numbers(data.gap, ".1e"),
            "T (CPU seconds)": numbers(data.cpu_seconds, ".1f"),
        },
        origin="Stored in data/brackets. Those without a time are what the ledger's files prove.",
    )


TABLES = {
    "brackets": brackets,
    "multiscale": lambda runs: comparison_table(runs.frame(), _CAPTION),
}
FIGURES = {"multiscale": lambda runs: comparison_figure(runs.frame(), ["err_obj"], _CAPTION)}
