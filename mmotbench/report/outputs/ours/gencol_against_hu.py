"""The comparison that neither paper makes."""

from mmotbench.report.outputs.shared.comparison import comparison_figure, comparison_table

_CAPTION = (
    "GenCol and the methods of Hu et al. on each other's problems, with defaults but for a cap on "
    "iterations. GenCol searches all symmetric plans. The others search the Monge-like ansatz, "
    "which with unequal masses does not hold the optimum, and which a sample of K^1.5 entries "
    "narrows further. "
    "On a softened problem S-KLALM can oscillate without meeting its marginals in twenty sweeps, "
    "and so end invalid."
)

TABLES = {"gencol-against-hu": lambda runs: comparison_table(runs.frame(), _CAPTION)}
FIGURES = {"gencol-against-hu": lambda runs: comparison_figure(runs.frame(), ["err_obj"], _CAPTION)}
