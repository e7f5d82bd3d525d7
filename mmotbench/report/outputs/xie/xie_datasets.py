"""Figures 1 and 2 of Xie et al., and the tables behind the second."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D

from mmotbench.analysis.convergence import time_to_reach
from mmotbench.analysis.crossing import mean_curve, time_grid
from mmotbench.analysis.frames import ESTIMATED, Runs, with_estimates
from mmotbench.analysis.intervals import of_trials
from mmotbench.analysis.statistics import summarise
from mmotbench.problems import catalogue
from mmotbench.problems.two_marginal import SquaredDistances, TwoMarginalProblem
from mmotbench.report.drawing.figures import Picture, blank_figure, canvas, legend, log_axis
from mmotbench.report.drawing.plots import panel
from mmotbench.report.looks import colour, look, looks_of, variant_looks
from mmotbench.report.style import SPREAD, problem_title
from mmotbench.report.tables import Table, numbers, with_spread

_STAND_IN = "The target of xie-3 is a stand-in for a data file of the authors'."
_SUBSOLVERS = (
    "The paper gives ARBCD's subproblems to a general LP solver, and our runs to a network "
    "simplex. The former's time is estimated from iterations with HiGHS, timed along our run."
)
_SINKHORN = (
    "Sinkhorn stops at convergence or at a cap. The paper's is 300,000 sweeps for n = 200 and "
    "100,000 for n = 1000, and the quick scale's is 100,000. Sinkhorn is rounded outside the "
    "clock. It runs on our kernel. Its time by the plain "
    "log-sum-exp that the paper describes is estimated from such sweeps, timed along the run."
)
_SMALLEST_GAP = 1e-9
_TUNED: dict[str, Any] = {"linestyle": "--", "linewidth": 0.8}


def _frame(runs: Runs) -> pd.DataFrame:
    """With each run's `method`, its problem's `optimum` and its `gap` to that.

    POT's short runs are left out, and give each Sinkhorn run its `pot_pace`, in seconds a sweep.
    """
    frame = runs.frame()
    by_pot, case = frame[frame.solver == "pot-sinkhorn"], ["problem", "accuracy"]
    pace = by_pot.assign(pot_pace=by_pot["T"] / by_pot.iterations).groupby(case).pot_pace.mean()
    frame = frame.drop(by_pot.index).join(pace, on=case)
    sinkhorn = "log-sinkhorn, ε = " + frame.accuracy.map("{:g}".format)
    optimum = frame.problem.map(frame[frame.solver == "pot-emd"].groupby("problem").objective.min())
    return frame.assign(
        method=frame.solver.mask(frame.solver == "log-sinkhorn", sinkhorn),
        optimum=optimum,
        gap=frame.objective - optimum,
    )


def gaps(runs: Runs) -> Table:
    frame = _frame(runs)
    start = frame.key.map(runs.traces().query("iteration == 0").set_index("key").objective)
    frame["closed"] = (1 - frame.gap / (start - frame.optimum)).where(
        frame.solver.str.contains("rbcd") & ~frame.guest
    )
    figures = ["gap", "err_obj", "closed", "marginal_error", "T"]
    data = summarise(frame, ["problem", "n_sites", "method"], figures)
    data = data.sort_values("problem", kind="stable")
    return Table(
        "Where each method ends. The gap is to the network simplex's optimum, and the share closed "
        f"is of the start's gap. T is with our accelerations. {_SINKHORN} {_STAND_IN} {SPREAD}",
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


def _race(sinkhorn: Any, traces: pd.DataFrame) -> dict[str, object]:
    """One run of Sinkhorn against ARBCD's trials on the same dataset."""
    arbcd = traces[(traces.problem == sinkhorn.problem) & (traces.solver == "arbcd")]
    level = 1.05 * max(sinkhorn.err_obj, arbcd.groupby("key").err_obj.last().max())
    own = traces[traces.key == sinkhorn.key]
    seconds, tuned = time_to_reach(own, level, "estimated_seconds"), time_to_reach(own, level)
    trials = [trial for _, trial in arbcd.groupby("key")]
    ours = pd.Series([time_to_reach(trial, level) for trial in trials])
    general = pd.Series([time_to_reach(trial, level, "estimated_seconds") for trial in trials])
    ratio = of_trials(seconds / general.dropna())
    return {
        "level": level * sinkhorn.optimum,
        "trials": general.count(),
        "T_sinkhorn": seconds,
        "T_sinkhorn_pot": sinkhorn.pot_pace * time_to_reach(own, level, "iteration"),
        "T_sinkhorn_kernel": tuned,
        "T_arbcd": ours.mean(),
        "time_ratio": tuned / ours.mean(),
        "T_arbcd_lp": general.mean(),
        "time_ratio_lp": ratio.value,
        "time_ratio_lp_low": ratio.low,
        "time_ratio_lp_high": ratio.high,
    }


def against_sinkhorn(runs: Runs) -> Table:
    frame, traces = _frame(runs), runs.traces().query("iteration > 0")
    columns = ["problem", "n_sites", "accuracy", "gap", "status", "iterations", "max_iterations"]
    sinkhorn = frame[frame.solver == "log-sinkhorn"].sort_values(["problem", "accuracy"])
    races = pd.DataFrame(_race(run, traces) for run in sinkhorn.itertuples())
    data = sinkhorn[columns].reset_index(drop=True).join(races)
    data["capped"] = data.status == "iteration_limit"
    data["cut_short"] = data.capped & (data.max_iterations < 100_000)
    following = data.groupby("problem").shift()  # the next smaller ε
    for figure in ("gap", "iterations"):
        data[f"{figure}_over_next"] = data[figure] / following[figure]
    data["next_capped"] = following.status == "iteration_limit"
    data["next_cut_short"] = following.cut_short.eq(True)
    return Table(
        "The CPU seconds that Sinkhorn and ARBCD take to reach a gap that both do reach: 5% above "
        f"the worse of their final gaps. Each ratio is Sinkhorn's time over ARBCD's. {_SUBSOLVERS} "
        f"{_SINKHORN} POT's has the same iterates, and its time is estimated from a short run. "
        f"{_STAND_IN}",
        data,
        {
            "dataset": data.problem,
            "ε": numbers(data.accuracy, "g"),
            "gap reached": numbers(data.level, ".1e"),
            "Sinkhorn, plain\nestimated": numbers(data.T_sinkhorn, ".3g"),
            "ARBCD, general LP\nestimated": numbers(data.T_arbcd_lp, ".3g"),
            "ratio\nas in the paper": numbers(data.time_ratio_lp, ".3g"),
            "Sinkhorn, POT's\nestimated": numbers(data.T_sinkhorn_pot, ".3g"),
            "Sinkhorn\nour kernel": numbers(data.T_sinkhorn_kernel, ".3g"),
            "ARBCD\nnetwork simplex": numbers(data.T_arbcd, ".3g"),
            "ratio\nboth tuned": numbers(data.time_ratio, ".3g"),
            "Sinkhorn's run": data.status,
        },
    )


def figure_1(runs: Runs) -> Picture:
    problem, figure = catalogue.problem("xie-8"), blank_figure(7, 5)
    assert isinstance(problem, TwoMarginalProblem)
    costs = problem.costs
    assert isinstance(costs, SquaredDistances)
    place = panel(figure, (1, 1, 1), 3, "Dataset 8, n = 1000")
    clouds = {"cylinder": costs.sources, "spiral": costs.targets}
    for name, own in variant_looks(clouds).items():
        place.plot(*clouds[name].T, **own.style(linestyle="", markersize=2.5, label=name))
    place.legend()
    return Picture("Figure 1 of Xie et al.: dataset 8, at its published size.", figure)


def figure_2(runs: Runs) -> Picture:
    frame = _frame(runs)
    traces = runs.traces().merge(frame[["key", "method", "optimum"]]).query("iteration > 0")
    traces = with_estimates(traces, "cpu_seconds")
    traces = traces[(traces.solver != "log-sinkhorn") | (traces["mode"] == ESTIMATED)]
    methods = frame.drop_duplicates("method").sort_values(["solver", "accuracy"])
    sinkhorns = methods[methods.solver == "log-sinkhorn"]
    labels = [f"Sinkhorn, ε = {accuracy:g}" for accuracy in sinkhorns.accuracy]
    looks = {name: look(name) for name in methods.solver if "rbcd" in name}
    looks |= dict(zip(sinkhorns.method, variant_looks(labels).values(), strict=True))
    added = frame[frame.guest & frame.upper_bound.notna()]
    looks |= looks_of(added.solver)
    count = frame.problem.nunique()
    figure, axes = canvas(math.ceil(count / 4), min(count, 4), width=2.5, height=2.4)
    without_curves = ["pot-emd", *runs.guests]
    for (problem, own), place in zip(traces.groupby("problem"), axes.flat, strict=False):
        for (method, mode), curves in own[~own.solver.isin(without_curves)].groupby(
            ["method", "mode"]
        ):
            times = time_grid(curves)
            gap = np.maximum(mean_curve(curves, times) * own.optimum.iloc[0], _SMALLEST_GAP)
            judged = looks[method].style(
                markevery=0.17, linewidth=2.4 if method == "arbcd" else 1.2
            )
            faint = {"color": looks[method].colour, **_TUNED}
            place.plot(times, gap, **(judged if mode == ESTIMATED else faint))
        for guest, ends in added[added.problem == problem].groupby("solver"):
            # An added method's plan need not meet the marginals, so it is drawn rounded.
            gap = np.maximum(ends.upper_bound - ends.optimum, _SMALLEST_GAP)
            place.plot(ends["T"], gap, **looks[guest].style(linestyle=""))
        simplex = frame[(frame.problem == problem) & (frame.solver == "pot-emd")]
        place.axvline(simplex["T"].mean(), color=colour("pot-emd"), linestyle=":")
        name = "Dataset 3 (stand-in)" if problem == "xie-3" else problem_title(problem)
        place.set(title=f"{name}\nn = {own.n_sites.iloc[0]}")
        place.set(xlabel="CPU seconds", ylabel="optimality gap")
        log_axis(place.xaxis)
        log_axis(place.yaxis)
    tuned = [
        Line2D([], [], color=colour(name), label=f"{look(name).label}, network simplex", **_TUNED)
        for name in looks
        if "rbcd" in name
    ]
    looks = {name: own for name, own in looks.items() if name not in ("rbcd", "rbcd-sdb")}
    whole = Line2D([], [], color=colour("pot-emd"), ls=":", label=look("pot-emd").label)
    legend(figure, frame.assign(estimated_seconds=np.nan), looks, *tuned, whole)
    return Picture(
        "Figure 2 of Xie et al.: the mean gap against time, drawn no lower than 1e-9. The solid "
        "curves are the paper's comparison, in estimated times. The vertical line is when POT's "
        "network simplex has solved the whole problem, which the paper leaves out. "
        f"{_SUBSOLVERS} {_SINKHORN} {_STAND_IN}",
        figure,
    )


TABLES = {"xie-gaps": gaps, "xie-against-sinkhorn": against_sinkhorn}
FIGURES = {"xie-figure-1": figure_1, "xie-figure-2": figure_2}
