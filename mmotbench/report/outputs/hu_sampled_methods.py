"""Figure 4 of Hu et al."""

from mmotbench.analysis.frames import Runs
from mmotbench.report.figures import Picture, three_panels


def figure_4(runs: Runs) -> Picture:
    caption = "Figure 4 of Hu et al.: the two sampled methods on system 1."
    return three_panels(runs.frame(), "n_sites", caption)


FIGURES = {"hu-figure-4": figure_4}
