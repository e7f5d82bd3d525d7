"""The POT baselines beside the solvers of Hu et al., which the paper does not compare them with."""

import seaborn as sns

from mmotbench.analysis.frames import Runs
from mmotbench.analysis.statistics import summarise
from mmotbench.report.figures import Picture, canvas, legend, log_axis, solver_palette
from mmotbench.report.style import AXIS_LABELS, SPREAD
from mmotbench.report.tables import Table, numbers, with_spread

_SETTING = (
    "pot-sinkhorn and bcg are ERALM's outer loop with POT's Sinkhorn and network simplex. All "
    "solvers stop at the same tolerance."
)


def table(runs: Runs) -> Table:
    figures = ["err_obj", "err_sce", "marginal_error", "iterations", "T"]
    data = summarise(runs.frame(), ["problem", "n_sites", "solver"], figures)
    data = data.sort_values(["problem", "n_sites"], kind="stable")
    return Table(
        f"The POT baselines beside the solvers of Hu et al. {_SETTING} {SPREAD}",
        data,
        {
            "system": data.problem,
            "K": data.n_sites,
            "solver": data.solver,
            "err_obj": with_spread(data, "err_obj", ".4f"),
            "err_sce": with_spread(data, "err_sce", ".3f"),
            "marginal error": numbers(data.marginal_error, ".1e"),
            "iterations": with_spread(data, "iterations", ".0f"),
            "T (CPU seconds)": with_spread(data, "T", ".3f"),
            "runs": data.outcomes,
        },
    )


def figure(runs: Runs) -> Picture:
    frame = runs.frame().query("solver != 'exact'")
    problems, palette = frame.groupby(["problem", "n_sites"]), solver_palette(frame)
    picture, axes = canvas(problems.ngroups, 2, width=4.8)
    for ((problem, size), group), row in zip(problems, axes, strict=True):
        for error, panel in zip(("err_obj", "err_sce"), row, strict=True):
            sns.scatterplot(
                group, x="T", y=error, hue="solver", palette=palette, s=55, legend=False, ax=panel
            )
            invalid = group[group.status == "invalid"]
            panel.scatter(invalid["T"], invalid[error], marker="x", color="black", linewidths=1)
            panel.set(title=f"{problem}, K = {size}", xlabel=AXIS_LABELS["T"])
            log_axis(panel.xaxis)
            log_axis(panel.yaxis)
    legend(picture, frame, palette)
    return Picture(f"Error against time, a point for each trial. {_SETTING}", picture)


TABLES = {"pot-baselines": table}
FIGURES = {"pot-baselines": figure}
