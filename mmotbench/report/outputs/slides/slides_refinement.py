"""Figures 2 and 3 of the June slides."""

import numpy as np

from mmotbench.analysis.frames import Runs
from mmotbench.report.drawing.figures import Picture, canvas
from mmotbench.report.drawing.trends import three_panels
from mmotbench.report.style import FIXED_SAMPLES, MODES
from mmotbench.solvers.hu.multigrid import prolong
from mmotbench.solvers.hu.plans import Pattern, Plan


def prolongation(runs: Runs) -> Picture:
    sites = np.arange(7)
    coarse = Plan(Pattern.from_keys(7 * sites + (sites + 2) % 7, (7, 7)), np.full(7, 1 / 7))
    figure, axes = canvas(1, 2, height=2.6)
    for plan, place in zip((coarse, prolong(coarse, sites.repeat(2))), axes[0], strict=True):
        entries, size = np.zeros(plan.pattern.shape), plan.pattern.shape[0]
        entries[plan.pattern.rows(), plan.pattern.columns] = plan.values
        edges = np.arange(size + 1) + 0.5
        drawn = place.pcolormesh(
            edges, edges, entries.T, cmap="Blues", vmax=1 / 7, ec="0.8", lw=0.3
        )
        place.set(title=f"K = {size}", xlabel="first electron's site", ylabel="its partner's site")
        place.set(aspect="equal", xticks=range(1, size + 1, size // 7))
        place.set(yticks=place.get_xticks())
    figure.colorbar(drawn, ax=axes, label="mass")
    return Picture(
        "Figure 2 of the June slides: the start of a finer mesh. Each entry of a coupling is "
        "shared among the pairs of its sites' halves. The coupling is our own example.",
        figure,
        "Computed by the multigrid's prolongation.",
    )


def figure(runs: Runs) -> Picture:
    caption = (
        "Figure 3 of the June slides, with their samples of fixed size and their err_sce. The "
        "multigrid's T includes its coarser levels."
    )
    return three_panels(
        runs.levels(), "n_sites", f"{caption} {MODES} {FIXED_SAMPLES}", "err_sce_mean_l1"
    )


FIGURES = {"slides-prolongation": prolongation, "slides-refinement": figure}
