"""Figure 1 of the June slides."""

from mmotbench.analysis.frames import Runs
from mmotbench.report.drawing.figures import Picture
from mmotbench.report.drawing.trends import three_panels
from mmotbench.report.style import MODES


def figure(runs: Runs) -> Picture:
    caption = f"Figure 1 of the June slides, with their samples of fixed size and norm. {MODES}"
    return three_panels(runs.frame(), "n_sites", caption, "err_sce_mean_l1")


FIGURES = {"slides-local-methods": figure}
