"""Figures 1 and 2 of Xie et al., and the tables behind the second."""

import math

import numpy as np
import pandas as pd
import seaborn as sns

from mmotbench.analysis.convergence import time_to_reach
from mmotbench.analysis.crossing import mean_curve, time_grid
from mmotbench.analysis.frames import Runs
from mmotbench.analysis.statistics import summarise
from mmotbench.problems import catalogue
from mmotbench.report.figures import Picture, blank_figure, canvas, legend, log_axis
from mmotbench.report.plots import panel, partner_colours
from mmotbench.report.style import SPREAD, colour
from mmotbench.report.tables import Table, numbers, with_spread

_STAND_IN = "The target of xie-3 is a stand-in for a data file of the authors'."
_SMALLEST_GAP = 1e-9


def _frame(runs: Runs) -> pd.DataFrame:
    """With each run's `method`, its problem's `optimum`, and its `gap` to that."""
    frame = runs.frame()
    sinkhorn = "pot-sinkhorn, ε = " + frame.accuracy.map("{:g}".format)
    optimum = frame.problem.map(frame[frame.solver == "pot-emd"].groupby("problem").objective.min())
    return frame.assign(
        method=frame.solver.mask(frame.solver == "pot-sinkhorn", sinkhorn),
        optimum=optimum,
        gap=frame.objective - optimum,
    )


def _stopping(frame: pd.DataFrame) -> str:
    capped = frame[(frame.solver == "pot-sinkhorn") & (frame.status == "iteration_limit")]
    theirs = frame[frame.solver == "arbcd"].groupby("problem")["T"].mean()
    caps = " or ".join(f"{cap:,.0f}" for cap in capped.max_iterations.unique())
    ratio = (capped["T"] / capped.problem.map(theirs)).median()
    return (
        f"Sinkhorn is POT's, in logarithms, and is rounded outside the clock. It stops at "
        f"convergence or after {caps} iterations, a cap meant to take about five times ARBCD's "
        f"time (here {ratio:.1f} times); the paper allows 100,000 or more."
    )


def gaps(runs: Runs) -> Table:
    frame = _frame(runs)
    start = frame.key.map(runs.traces().query("iteration == 0").set_index("key").objective)
    frame["closed"] = (1 - frame.gap / (start - frame.optimum)).where(
        frame.solver.str.contains("rbcd")
    )
    figures = ["gap", "err_obj", "closed", "marginal_error", "T"]
    data = summarise(frame, ["problem", "n_sites", "method"], figures)
    data = data.sort_values("problem", kind="stable")
    return Table(
        "Where each method ends. The gap is to the network simplex's optimum, and the share closed "
        f"is of the start's gap. {_stopping(frame)} {_STAND_IN} {SPREAD}",
        data,
        {
            "dataset": data.problem,
            "n": data.n_sites,
            "method": data.method,
            "gap": numbers(data.gap, ".1e"),
            "err_obj": numbers(data.err_obj, ".1e"),
            "share closed": numbers(data.closed, ".5f"),
            "marginal error": numbers(data.marginal_error, ".0e"),
            "T (CPU seconds)": with_spread(data, "T", ".3f"),
            "runs": data.outcomes,
        },
    )


def against_sinkhorn(runs: Runs) -> Table:
    frame, traces = _frame(runs), runs.traces().query("iteration > 0")
    rows = []
    for run in frame[frame.solver == "pot-sinkhorn"].itertuples():
        ours = traces[(traces.problem == run.problem) & (traces.solver == "arbcd")]
        level = 1.05 * max(run.err_obj, ours.groupby("key").err_obj.last().max())
        rows.append(
            {
                "problem": run.problem,
                "n_sites": run.n_sites,
                "accuracy": run.accuracy,
                "gap": run.gap,
                "status": run.status,
                "iterations": run.iterations,
                "level": level * run.optimum,
                "T_sinkhorn": time_to_reach(traces[traces.key == run.key], level),
                "T_arbcd": np.mean([time_to_reach(own, level) for _, own in ours.groupby("key")]),
            }
        )
    data = (
        pd.DataFrame(rows)
        .sort_values(["problem", "accuracy"])
        .eval("time_ratio = T_sinkhorn / T_arbcd")
    )
    for figure in ("gap", "iterations"):  # the next is the next smaller ε
        data[f"{figure}_over_next"] = data[figure] / data.groupby("problem")[figure].shift()
    return Table(
        "The CPU seconds that Sinkhorn and ARBCD take to reach a gap that both do reach: 5% above "
        f"the worse of their final gaps. {_STAND_IN}",
        data,
        {
            "dataset": data.problem,
            "ε": numbers(data.accuracy, "g"),
            "gap reached": numbers(data.level, ".1e"),
            "Sinkhorn": numbers(data.T_sinkhorn, ".3f"),
            "ARBCD": numbers(data.T_arbcd, ".3f"),
            "ratio": numbers(data.time_ratio, ".2f"),
            "Sinkhorn's run": data.status,
        },
    )


def figure_1(runs: Runs) -> Picture:
    costs, figure = catalogue.problem("xie-8").costs, blank_figure(7, 5)
    place = panel(figure, (1, 1, 1), 3, "xie-8, n = 1000")
    clouds = {"cylinder": costs.sources, "spiral": costs.targets}
    for (name, points), shade in zip(clouds.items(), partner_colours(3)[::2], strict=True):
        place.scatter(*points.T, s=5, color=shade, label=name)
    place.legend()
    return Picture("Figure 1 of Xie et al.: dataset 8, at its published size.", figure)


def figure_2(runs: Runs) -> Picture:
    frame = _frame(runs)
    traces = runs.traces().merge(frame[["key", "method", "optimum"]]).query("iteration > 0")
    methods = frame.drop_duplicates("method").sort_values(["solver", "accuracy"])
    shades = iter(sns.light_palette("#8e2f7f", methods.accuracy.count() + 1, reverse=True))
    palette = {
        row.method: next(shades) if row.solver == "pot-sinkhorn" else colour(row.solver)
        for row in methods.itertuples()
    }
    count = frame.problem.nunique()
    figure, axes = canvas(math.ceil(count / 4), min(count, 4), width=3.4)
    for (problem, own), place in zip(traces.groupby("problem"), axes.flat, strict=False):
        for method, curves in own.groupby("method"):
            times = time_grid(curves)
            gap = np.maximum(mean_curve(curves, times) * own.optimum.iloc[0], _SMALLEST_GAP)
            place.plot(times, gap, color=palette[method])
        simplex = frame[(frame.problem == problem) & (frame.solver == "pot-emd")]
        place.axvline(simplex["T"].mean(), color=palette["pot-emd"])
        title = f"{problem}{' (stand-in)' * (problem == 'xie-3')}, n = {own.n_sites.iloc[0]}"
        place.set(title=title, xlabel="CPU seconds", ylabel="optimality gap")
        log_axis(place.xaxis)
        log_axis(place.yaxis)
    legend(figure, frame, palette)
    return Picture(
        "Figure 2 of Xie et al.: the mean gap against time, drawn no lower than 1e-9. The vertical "
        "line is when POT's network simplex has solved the whole problem, which the paper leaves "
        f"out. {_stopping(frame)} {_STAND_IN}",
        figure,
    )


TABLES = {"xie-gaps": gaps, "xie-against-sinkhorn": against_sinkhorn}
FIGURES = {"xie-figure-1": figure_1, "xie-figure-2": figure_2}
