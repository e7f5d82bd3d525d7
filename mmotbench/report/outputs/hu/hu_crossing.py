"""Figures 5 and 6 of Hu et al., and the table of T_inter behind them."""

import math

import numpy as np
import pandas as pd
from matplotlib.lines import Line2D

from mmotbench.analysis.crossing import crossings, mean_curve, time_grid
from mmotbench.analysis.frames import ESTIMATED, TUNED, Runs, with_estimates
from mmotbench.analysis.scaling import cubic, power_law
from mmotbench.analysis.statistics import outcomes
from mmotbench.report.drawing.figures import Picture, canvas, legend, log_axis, solver_looks
from mmotbench.report.looks import look, variant_looks
from mmotbench.report.style import AXIS_LABELS, MODE_LINES, MODES
from mmotbench.report.tables import MISSING, Table, numbers, with_interval


def _traces(runs: Runs) -> pd.DataFrame:
    return with_estimates(runs.traces(), "cpu_seconds")


def t_inter(runs: Runs) -> pd.DataFrame:
    """T_inter of the mean curves, its range over single trials, and each mode's fits."""
    traces, by = _traces(runs), ["mode", "n_sites"]
    by_trial = crossings(traces, "klalm", "s-klalm", [*by, "trial"])
    frame = with_estimates(runs.frame())
    data = frame.groupby(by).status.agg(outcomes=outcomes).reset_index()
    trials = frame.groupby([*by, "solver"]).size().unstack(fill_value=0).min(axis=1)
    data = data.join(trials.rename("trials"), on=by)
    data = data.merge(crossings(traces, "klalm", "s-klalm", by), how="left")
    ranges = by_trial.groupby(by).t_inter.agg(
        t_inter_min="min", t_inter_max="max", crossing="count"
    )
    data = data.merge(ranges.reset_index(), how="left")
    # T_inter is NaN where the curves do not cross. That is a finding, unlike a lack of runs.
    data["crosses"] = data.t_inter.notna().astype(float).where(data.trials > 0)
    fitted = []
    for mode, group in data.groupby("mode"):
        known = group.dropna(subset="t_inter")
        coefficients = np.full(4, np.nan)
        if len(known) >= 3:
            coefficients = cubic(known.n_sites.to_numpy(float), known.t_inter.to_numpy()).coef
        law = power_law(by_trial[by_trial["mode"] == mode], "n_sites", "t_inter")
        fitted.append(
            group.assign(
                **{f"cubic_{power}": value for power, value in enumerate(coefficients)},
                exponent=law.exponent,
                exponent_low=law.exponent_low,
                exponent_high=law.exponent_high,
                exponent_published=3,
                smallest=known.n_sites.min(),
                largest=known.n_sites.max(),
            )
        )
    return pd.concat(fitted, ignore_index=True)


def _polynomial(row: pd.Series) -> np.polynomial.Polynomial:
    return np.polynomial.Polynomial([row[f"cubic_{power}"] for power in range(4)])


def _formula(row: pd.Series) -> str:
    terms = zip(_polynomial(row).coef[::-1], (" K³", " K²", " K", ""), strict=True)
    return " + ".join(f"{value:.2g}{power}" for value, power in terms if value > 0) or MISSING


def table(runs: Runs) -> Table:
    data = t_inter(runs)
    first = ~data["mode"].duplicated()
    return Table(
        "T_inter, in CPU seconds: the last time at which the mean err_obj curves of KLALM and "
        "S-KLALM cross on system 1. The paper reports cubic growth. The exponent is fitted to "
        f"single trials, with a 95% bootstrap interval. {MODES}",
        data,
        {
            "mode": data["mode"],
            "K": data.n_sites,
            "T_inter\nmeasured": numbers(data.t_inter, ".3g"),
            "single trials": numbers(data.t_inter_min, ".3g")
            + " to "
            + numbers(data.t_inter_max, ".3g"),
            "cubic fit": data.apply(_formula, axis=1).where(first, ""),
            "exponent\nmeasured": with_interval(data).where(first, ""),
            "runs": data.outcomes,
        },
        keys=("mode", "n_sites"),
    )


def figure_5(runs: Runs) -> Picture:
    traces, times = _traces(runs), t_inter(runs).set_index(["mode", "n_sites"]).t_inter
    sizes = sorted(traces.n_sites.unique())
    figure, axes = canvas(math.ceil(len(sizes) / 3), 3, sharey=True)
    for size, panel in zip(sizes, axes.flat, strict=False):
        for mode, both in traces[traces.n_sites == size].groupby("mode"):
            for solver, own in both.groupby("solver"):
                grid = time_grid(own)
                style = look(solver).style(linestyle=MODE_LINES[mode], markevery=0.25)
                panel.plot(grid, mean_curve(own, grid), **style)
            crossing = np.array([times[mode, size]])
            if np.isfinite(crossing[0]):
                level = mean_curve(both[both.solver == "klalm"], crossing)
                panel.plot(crossing, level, "o", color="black", fillstyle="none", ms=10, mew=1)
        panel.set(title=f"K = {size}", xlabel="CPU seconds", ylabel="err_obj")
        log_axis(panel.xaxis)
    for panel in axes.flat[len(sizes) :]:
        panel.set_visible(False)
    log_axis(axes[0, 0].yaxis)
    frame = runs.frame()
    mark = Line2D(
        [], [], color="black", marker="o", fillstyle="none", ms=10, ls="", label="T_inter"
    )
    legend(figure, frame, solver_looks(frame), mark)
    return Picture(
        f"Figure 5 of Hu et al.: mean err_obj against time on system 1. {MODES} A run that has "
        "ended keeps its last error.",
        figure,
    )


def figure_6(runs: Runs) -> Picture:
    data = t_inter(runs).dropna(subset="t_inter")
    figure, ((left, right),) = canvas(1, 2, width=4.6, height=3.3, sharex=True)
    for mode, own in variant_looks((ESTIMATED, TUNED)).items():
        known = data[data["mode"] == mode]
        left.vlines(known.n_sites, known.t_inter_min, known.t_inter_max, color=own.colour)
        left.plot(known.n_sites, known.t_inter, **own.style(linestyle="", markersize=6, label=mode))
        if len(known) >= 3:
            sizes = np.geomspace(known.n_sites.min(), known.n_sites.max(), 200)
            fit, line = _polynomial(known.iloc[0]), MODE_LINES[mode]
            left.plot(sizes, fit(sizes), line, color=own.colour, label=_formula(known.iloc[0]))
            ratios = known.t_inter / fit(known.n_sites.to_numpy(float))
            right.plot(known.n_sites, ratios, **own.style(linestyle=line, markersize=6))
    left.set(xlabel=AXIS_LABELS["n_sites"], ylabel="crossing time, T_inter (CPU seconds)")
    right.set(xlabel=AXIS_LABELS["n_sites"], ylabel="T_inter over its cubic fit", ylim=(0, 2))
    right.set_visible(bool(right.lines))  # a fit needs three sizes
    right.axhline(1, color="grey", linewidth=1)
    if data.empty:
        left.text(0.5, 0.5, "The curves do not cross.", ha="center", transform=left.transAxes)
    else:
        ends = data.n_sites.agg(["min", "max"]).to_numpy()
        guide = data.t_inter.max() / 8 * (ends / ends[1]) ** 3
        left.plot(ends, guide, ":", color="black", label="published growth, K³")
        log_axis(left.xaxis, data.n_sites.unique())
        log_axis(left.yaxis)
        left.legend(fontsize="small")
    return Picture(
        "Figure 6 of Hu et al.: T_inter against K, and the cubic with nonnegative coefficients "
        "that has the least relative error. Bars span the single trials. A size at which the "
        f"curves do not cross has no point. {MODES}",
        figure,
    )


TABLES = {"hu-t-inter": table}
FIGURES = {"hu-figure-5": figure_5, "hu-figure-6": figure_6}
