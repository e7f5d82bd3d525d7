"""Figure 4 of the June slides, which is Figure 1 of the August ones."""

from mmotbench.analysis.frames import Runs
from mmotbench.report.drawing.figures import Picture
from mmotbench.report.drawing.trends import three_panels
from mmotbench.report.style import FIXED_SAMPLES


def figure(runs: Runs) -> Picture:
    caption = (
        "The three multigrid methods level by level, in dense mode, with the slides' samples "
        "of fixed size and step 1/(t+1), and the August slides' err_sce. T includes the coarser "
        "levels. The quick scale leaves out systems 3 and 4."
    )
    return three_panels(
        runs.levels(), "n_sites", f"{caption} {FIXED_SAMPLES}", "err_sce_relative_l1"
    )


FIGURES = {"slides-multigrids": figure}
