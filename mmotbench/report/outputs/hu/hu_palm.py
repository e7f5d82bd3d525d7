"""Figures 7 and 8 of Hu et al."""

from mmotbench.analysis.frames import Runs, published
from mmotbench.report.drawing.figures import Picture
from mmotbench.report.drawing.trends import three_panels
from mmotbench.report.style import MODES


def _figure(runs: Runs, number: int, electrons: int) -> Picture:
    return three_panels(
        runs.frame().query(f"electrons == {electrons}"),
        "n_sites",
        f"Figure {number} of Hu et al.: the 1D systems of {electrons} electrons. PALM has no "
        f"other mode. {MODES}",
        published=published("hu-table-4"),
    )


FIGURES = {
    "hu-figure-7": lambda runs: _figure(runs, 7, electrons=3),
    "hu-figure-8": lambda runs: _figure(runs, 8, electrons=7),
}
