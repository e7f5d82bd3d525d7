"""Figure 2 of Hu et al."""

import seaborn as sns

from mmotbench.analysis.frames import Runs
from mmotbench.report.drawing.figures import BANDS, Picture, error_canvas, errors_and_time, legend
from mmotbench.report.style import CONVENTIONS, MODES, colour


def figure_2(runs: Runs) -> Picture:
    frame = runs.frame()
    frame["variant"] = frame.sampling_iteration.map(r"s-klalm, $\hat t$ = {:d}".format)
    variants = frame.variant.unique()
    shades = sns.dark_palette(colour("s-klalm"), len(variants), reverse=True)
    palette = dict(zip(variants, shades, strict=True))
    figure, axes = error_canvas(1)
    errors_and_time(axes[0], frame, "n_sites", "variant", palette)
    legend(figure, frame, palette)
    return Picture(
        f"Figure 2 of Hu et al.: S-KLALM on system 1, sampling in different iterations. "
        f"{BANDS} {MODES} {CONVENTIONS}",
        figure,
    )


FIGURES = {"hu-figure-2": figure_2}
