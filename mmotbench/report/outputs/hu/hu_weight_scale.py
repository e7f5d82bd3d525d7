"""Figure 3 of Hu et al."""

from mmotbench.analysis.frames import Runs
from mmotbench.report.drawing.figures import Picture, legend
from mmotbench.report.drawing.trends import TRIALS, error_canvas, errors_and_time
from mmotbench.report.looks import look
from mmotbench.report.style import CONVENTIONS, MODES


def figure_3(runs: Runs) -> Picture:
    frame = runs.frame()
    frame["variant"] = frame.solver.mask(frame["divide"] == "once", "s-klalm, once")
    looks = {variant: look(variant) for variant in frame.variant.unique()}
    figure, axes = error_canvas(1)
    errors_and_time(axes[0], frame, "weight_scale", "variant", looks)
    legend(figure, frame, looks)
    return Picture(
        f"Figure 3 of Hu et al.: the four methods on system 1 with K = {frame.n_sites[0]}, as the "
        "factor σ of λ and μ grows, with tol = 5e-3 / √σ. Two things make runs invalid at large σ. "
        "ERALM's entropy term outweighs the penalty, so electrons collide. And S-KLALM as printed "
        "divides by p* in every iteration, which adds μ log p* to the costs: that enlarges the "
        "dual, so (5.5) enlarges μ, until the energy no longer counts (err_sce leaves the panel). "
        f"Dividing once does not have that fault. {TRIALS} {MODES} {CONVENTIONS}",
        figure,
    )


FIGURES = {"hu-figure-3": figure_3}
