"""Figure 2 of Hu et al."""

from mmotbench.analysis.frames import Runs
from mmotbench.report.drawing.figures import Picture, legend
from mmotbench.report.drawing.trends import TRIALS, error_canvas, errors_and_time
from mmotbench.report.looks import variant_looks
from mmotbench.report.style import CONVENTIONS, MODES


def figure_2(runs: Runs) -> Picture:
    frame = runs.frame()
    frame["variant"] = frame.sampling_iteration.map(r"S-KLALM, $\hat t$ = {:d}".format)
    scaled = (frame.sampling_iteration == 0) & (frame.start == "auto")
    frame["variant"] = frame.variant.mask(scaled, frame.variant + ", scaled start")
    frame = frame.assign(scaled=scaled).sort_values(["scaled", "sampling_iteration"])
    looks = variant_looks(frame.variant.unique())
    figure, axes = error_canvas(1)
    errors_and_time(axes[0], frame, "n_sites", "variant", looks)
    legend(figure, frame, looks)
    return Picture(
        "Figure 2 of Hu et al.: S-KLALM on system 1, sampling in different iterations. All "
        "begin from the random matrices as drawn. The scaled start is our default for t̂ = 0. "
        f"{TRIALS} {MODES} {CONVENTIONS}",
        figure,
    )


FIGURES = {"hu-figure-2": figure_2}
