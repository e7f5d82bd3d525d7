"""Figures 9 and 10 of the June slides."""

from mmotbench.analysis.frames import Runs, published
from mmotbench.report.drawing.figures import Picture
from mmotbench.report.outputs.shared.scaling import laws_figure, laws_table
from mmotbench.report.tables import Table

_SETTING = "with the slides' stopping rules (at most 10,000 iterations) and samples of fixed size"


def table(runs: Runs) -> Table:
    return laws_table(runs, published("slides-scaling-laws"), f"Scaling {_SETTING}")


def figure(runs: Runs) -> Picture:
    caption = f"System 1 as K and the number of electrons grow, {_SETTING}."
    return laws_figure(runs, published("slides-scaling-laws"), caption)


TABLES = {"slides-scaling-laws": table}
FIGURES = {"slides-scaling": figure}
