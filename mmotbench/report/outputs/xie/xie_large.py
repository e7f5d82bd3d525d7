"""Figure 3 of Xie et al."""

import seaborn as sns

from mmotbench.analysis.convergence import linearity
from mmotbench.analysis.frames import Runs
from mmotbench.analysis.statistics import summarise
from mmotbench.report.drawing.figures import BANDS, Picture, canvas, log_axis
from mmotbench.report.looks import colour
from mmotbench.report.style import SPREAD
from mmotbench.report.tables import Table, numbers, with_spread


def table(runs: Runs) -> Table:
    frame = runs.frame().eval("optimum = objective / (1 + err_obj)")
    frame["linearity"] = frame.key.map(runs.traces().groupby("key").apply(linearity))
    figures = ["optimum", "err_obj", "linearity", "marginal_error", "peak_rss_mb", "T"]
    data = summarise(frame, ["n_sites"], figures)
    return Table(
        "Section 5.2 of Xie et al. (published: n = 12800): ARBCD from the product plan. R² is of "
        f"log err_obj against the iteration. {SPREAD}",
        data,
        {
            "n": data.n_sites,
            "optimum": numbers(data.optimum, ".6f"),
            "relative gap": with_spread(data, "err_obj", ".2g"),
            "R²": numbers(data.linearity, ".2f"),
            "marginal error": numbers(data.marginal_error, ".0e"),
            "memory (MB)": numbers(data.peak_rss_mb, ".0f"),
            "T (CPU seconds)": with_spread(data, "T", ".1f"),
            "runs": data.outcomes,
        },
    )


def figure_3(runs: Runs) -> Picture:
    traces = runs.traces().eval("gap = objective * err_obj / (1 + err_obj)")
    figure, axes = canvas(1, 1, height=3.6)
    place = axes[0, 0]
    sns.lineplot(
        traces, x="iteration", y="gap", color=colour("arbcd"), errorbar=("pi", 100), ax=place
    )
    optimum = (traces.objective - traces.gap).mean()
    place.axhline(0.1 * optimum, color="black", ls=":", label="published end: 10% of the optimum")
    place.legend()
    place.set(title=f"ARBCD, n = {traces.n_sites.iloc[0]}", ylabel="optimality gap")
    log_axis(place.yaxis)
    return Picture(f"Figure 3 of Xie et al. (published: n = 12800): ARBCD. {BANDS}", figure)


TABLES = {"xie-large": table}
FIGURES = {"xie-figure-3": figure_3}
