"""Whether Table 3 and Figure 4 of Hu et al. fit a λ that is larger than ours."""

import numpy as np

from mmotbench.analysis.frames import Runs, published
from mmotbench.analysis.statistics import summarise
from mmotbench.report.style import SPREAD
from mmotbench.report.tables import Table, beside_published, with_spread


def table(runs: Runs) -> Table:
    frame = runs.frame()
    frame["sampling"] = frame.interpolation.map("γ = {:g}".format).mask(
        frame.probabilities == "random", "random"
    )
    frame["weight"] = frame.get("weight", np.nan)
    by = ["label", "n_sites", "sampling", "solver", "weight_scale", "weight"]
    theirs = published("hu-table-3").assign(label="Table 3")
    data = (
        summarise(frame, by, ["err_obj", "err_sce_paper", "marginal_error", "iterations"])
        .merge(theirs, on=["label", "sampling"], how="left", suffixes=("", "_published"))
        .rename(columns={"err_sce": "err_sce_paper_published"})
        .drop(columns="T")
        .sort_values(by, ascending=[False, True, True, True, True, True], ignore_index=True)
    )
    return Table(
        "Our variant, not the paper's: S-ERALM on system 1 with σ = 6 in (5.5) beside the printed "
        "σ = 1, and with a constant λ. The paper does not say which constant its duals carry, and "
        f"‖v‖∞, hence λ, depends on that. S-KLALM stands beside the rows of Figure 4. {SPREAD}",
        data,
        {
            "setting of": data.label,
            "K": data.n_sites,
            "sampling": data.sampling,
            "solver": data.solver,
            "λ": data.weight.map("{:g}".format).where(
                data.weight.notna(), data.weight_scale.map("σ = {:g}".format)
            ),
            **beside_published(data, "err_obj", ".4f"),
            **beside_published(data, "err_sce_paper", ".2g"),
            "iterations": with_spread(data, "iterations", ".0f"),
            "runs": data.outcomes,
        },
        keys=tuple(by),
    )


TABLES = {"hu-larger-weight": table}
