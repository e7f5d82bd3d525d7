"""Figure 1 of the June slides, and the standard errors that they read from it."""

import numpy as np
from scipy import stats

from mmotbench.analysis.frames import Runs
from mmotbench.analysis.statistics import summarise
from mmotbench.report.drawing.figures import Picture
from mmotbench.report.drawing.trends import three_panels
from mmotbench.report.style import MODES
from mmotbench.report.tables import Table, numbers


def figure(runs: Runs) -> Picture:
    caption = f"Figure 1 of the June slides, with their samples of fixed size and norm. {MODES}"
    return three_panels(runs.frame(), "n_sites", caption, "err_sce_mean_l1")


def spread(runs: Runs) -> Table:
    errors, by = ["err_obj", "err_sce_mean_l1"], ["solver", "problem"]
    sizes = summarise(runs.without_guests().frame(), [*by, "n_sites"], errors)
    sizes = sizes.sort_values("n_sites").groupby(by)
    coarse, fine = sizes.nth(0).set_index(by), sizes.nth(-1).set_index(by)
    data = fine[["n_sites", "trials", "outcomes"]].assign(smallest=coarse.n_sites).sort_index()
    margin = np.sqrt(stats.f.ppf(0.95, data.trials - 1, data.trials - 1))
    for error in errors:
        ratio = (fine[f"{error}_sd"] / coarse[f"{error}_sd"]).reindex(data.index)
        data[f"{error}_spread"] = ratio
        data[f"{error}_spread_low"], data[f"{error}_spread_high"] = ratio / margin, ratio * margin
    data = data.reset_index()
    return Table(
        "The standard error of each mean at the largest K, over that at the smallest. The CSV has "
        "its limits by Fisher's F.",
        data,
        {
            "solver": data.solver,
            "problem": data.problem,
            "K": data.smallest.astype(str) + " to " + data.n_sites.astype(str),
            "of err_obj": numbers(data.err_obj_spread, ".2g"),
            "of err_sce\n(mean L1)": numbers(data.err_sce_mean_l1_spread, ".2g"),
        },
    )


TABLES = {"slides-spread": spread}
FIGURES = {"slides-local-methods": figure}
