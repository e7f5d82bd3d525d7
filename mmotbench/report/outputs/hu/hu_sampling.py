"""Table 3 of Hu et al."""

from mmotbench.analysis.frames import Runs, published
from mmotbench.analysis.statistics import summarise
from mmotbench.report.style import CONVENTIONS, SPREAD
from mmotbench.report.tables import (
    Table,
    beside_published,
    beside_published_sce,
    numbers,
    with_spread,
)


def table_3(runs: Runs) -> Table:
    frame = runs.frame()
    sampling = frame.interpolation.map("γ = {:g}".format).mask(
        frame.probabilities == "random", "random"
    )
    frame["sampling"] = sampling.mask(frame.solver == "eralm", "none").mask(
        frame.label.notna(), frame.label
    )
    figures = ["err_obj", "err_sce", "err_sce_paper", "T", "iterations", "marginal_error"]
    figures += ["collision_mass", "repairs"]
    frame["repairs"] = frame.get("repairs", 0)
    data = summarise(frame, ["solver", "sampling", "n_sites"], figures).merge(
        published("hu-table-3"), on="sampling", how="left", suffixes=("", "_published")
    )
    data["err_sce_paper_published"] = data.err_sce_published
    return Table(
        f"Table 3 of Hu et al.: S-ERALM on system 1 with K = {data.n_sites[0]}, and ERALM for "
        f"comparison. The larger sample is the (m + n)^1.5 of section 4, at γ = 0.99. A repair "
        f"makes an infeasible subproblem feasible. {SPREAD} T is in CPU seconds; the published T "
        f"is from other hardware. {CONVENTIONS}",
        data,
        {
            "solver": data.solver,
            "sampling": data.sampling,
            **beside_published(data, "err_obj", ".4f"),
            **beside_published_sce(data, ".2f"),
            **beside_published(data, "T", ".2f"),
            "marginal\nerror": with_spread(data, "marginal_error", ".2g"),
            "repairs": numbers(data.repairs, ".1f"),
            "runs": data.outcomes,
        },
        keys=("solver", "sampling"),
    )


TABLES = {"hu-table-3": table_3}
