"""The POT baselines beside the solvers of Hu et al., which the paper does not compare them with."""

from mmotbench.report.outputs.shared.comparison import comparison_figure, comparison_table

_CAPTION = (
    "The POT baselines beside the solvers of Hu et al.: pot-sinkhorn and bcg are ERALM's outer "
    "loop with POT's Sinkhorn and network simplex. All stop at the same tolerance."
)

TABLES = {"pot-baselines": lambda runs: comparison_table(runs.frame(), _CAPTION)}
FIGURES = {
    "pot-baselines": lambda runs: comparison_figure(
        runs.frame().query("solver != 'exact'"), ["err_obj", "err_sce"], _CAPTION
    )
}
