"""Figure 11 of Hu et al., and the scaling laws of their section 5.7."""

from mmotbench.analysis.frames import Runs, published
from mmotbench.report.drawing.figures import Picture
from mmotbench.report.outputs.shared.scaling import laws_figure, laws_table
from mmotbench.report.tables import Table


def table(runs: Runs) -> Table:
    return laws_table(runs, published("hu-scaling-laws"), "Section 5.7 of Hu et al.")


def figure_11(runs: Runs) -> Picture:
    return laws_figure(
        runs,
        published("hu-scaling-laws"),
        "Figure 11 of Hu et al.: system 1 as K grows (μ = 0.05), and as the number of electrons "
        "grows (μ = 20 / log K).",
    )


TABLES = {"hu-scaling-laws": table}
FIGURES = {"hu-figure-11": figure_11}
