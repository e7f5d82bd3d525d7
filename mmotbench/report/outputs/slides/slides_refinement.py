"""Figure 3 of the June slides."""

from mmotbench.analysis.frames import Runs
from mmotbench.report.drawing.figures import Picture
from mmotbench.report.drawing.trends import three_panels
from mmotbench.report.style import FIXED_SAMPLES, MODES


def figure(runs: Runs) -> Picture:
    caption = (
        "Figure 3 of the June slides, with their samples of fixed size and their err_sce. The "
        "multigrid's T includes its coarser levels."
    )
    return three_panels(
        runs.levels(), "n_sites", f"{caption} {MODES} {FIXED_SAMPLES}", "err_sce_mean_l1"
    )


FIGURES = {"slides-refinement": figure}
