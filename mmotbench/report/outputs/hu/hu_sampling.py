"""Table 3 of Hu et al."""

from mmotbench.analysis.frames import Runs, published
from mmotbench.analysis.statistics import summarise
from mmotbench.report.style import CONVENTIONS, SPREAD
from mmotbench.report.tables import Table, beside_published, beside_published_sce, with_spread


def table_3(runs: Runs) -> Table:
    frame = runs.frame().query("label.isna()").copy()
    sampling = frame.interpolation.map("γ = {:g}".format).mask(
        frame.probabilities == "random", "random"
    )
    frame["sampling"] = sampling.mask(frame.solver == "eralm", "none")
    figures = ["err_obj", "err_sce", "err_sce_paper", "T", "iterations", "marginal_error"]
    figures.append("collision_mass")
    data = summarise(frame, ["solver", "sampling", "n_sites"], figures).merge(
        published("hu-table-3"), on="sampling", how="left", suffixes=("", "_published")
    )
    data["err_sce_paper_published"] = data.err_sce_published
    return Table(
        f"Table 3 of Hu et al.: S-ERALM on system 1 with K = {data.n_sites[0]}, and ERALM for "
        f"comparison. {SPREAD} T is in CPU seconds; the published T is from other hardware. "
        f"{CONVENTIONS}",
        data,
        {
            "solver": data.solver,
            "sampling": data.sampling,
            **beside_published(data, "err_obj", ".4f"),
            **beside_published_sce(data, ".2f"),
            **beside_published(data, "T", ".2f"),
            "marginal\nerror": with_spread(data, "marginal_error", ".2g"),
            "runs": data.outcomes,
        },
        keys=("solver", "sampling"),
    )


TABLES = {"hu-table-3": table_3}
