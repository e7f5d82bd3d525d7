"""Figure 4 of Hu et al."""

from mmotbench.analysis.frames import Runs, published
from mmotbench.report.drawing.figures import Picture
from mmotbench.report.drawing.trends import three_panels
from mmotbench.report.style import MODES


def figure_4(runs: Runs) -> Picture:
    caption = f"Figure 4 of Hu et al.: the two sampled methods on system 1. {MODES}"
    return three_panels(runs.frame(), "n_sites", caption, published=published("hu-table-4"))


FIGURES = {"hu-figure-4": figure_4}
