"""Figure 1 of the June slides."""

from mmotbench.analysis.frames import Runs
from mmotbench.report.figures import Picture, three_panels


def figure(runs: Runs) -> Picture:
    caption = "Figure 1 of the June slides, with their samples of fixed size and their err_sce."
    return three_panels(runs.frame(), "n_sites", caption, "err_sce_mean_l1")


FIGURES = {"slides-local-methods": figure}
