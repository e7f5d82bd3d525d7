"""Figure 3 of Hu et al."""

from mmotbench.analysis.frames import Runs
from mmotbench.report.figures import Picture, three_panels


def figure_3(runs: Runs) -> Picture:
    frame = runs.frame()
    return three_panels(
        frame,
        "weight_scale",
        f"Figure 3 of Hu et al.: the four methods on system 1 with K = {frame.n_sites[0]}, as the "
        "factor σ of λ and μ grows, with tol = 5e-3 / √σ.",
    )


FIGURES = {"hu-figure-3": figure_3}
