"""What each unstated or disputed choice in Hu et al. does to the errors."""

from mmotbench.analysis.frames import Runs
from mmotbench.analysis.statistics import summarise
from mmotbench.report.style import CONVENTIONS, SPREAD
from mmotbench.report.tables import Table, numbers, with_spread


def table(runs: Runs) -> Table:
    figures = [
        "objective",
        "err_obj",
        "err_sce",
        "err_sce_paper",
        "err_sce_mean_l1",
        "err_sce_relative_l1",
        "collision_mass",
    ]
    data = summarise(runs.frame(), ["solver", "label", "n_sites"], figures)
    data = data.sort_values("solver", kind="stable")
    return Table(
        f"System 1 with K = {data.n_sites[0]}, one choice changed at a time. With the August "
        "slides' penalty the electrons collide, so those runs are invalid. "
        f"{CONVENTIONS} {SPREAD}",
        data,
        {
            "solver": data.solver,
            "choice": data.label,
            "objective": numbers(data.objective, ".4f"),
            "err_obj": with_spread(data, "err_obj", ".4f"),
            "err_sce_paper": with_spread(data, "err_sce_paper", ".3g"),
            "err_sce\nmaximum": with_spread(data, "err_sce", ".3g"),
            "err_sce\nmean L1": numbers(data.err_sce_mean_l1, ".3g"),
            "err_sce\nrelative L1": numbers(data.err_sce_relative_l1, ".3g"),
            "collision\nmass": numbers(data.collision_mass, ".2g"),
            "runs": data.outcomes,
        },
    )


TABLES = {"hu-choices": table}
