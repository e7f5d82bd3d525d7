"""The figures of a comparison."""

import itertools
import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mmotbench.analysis import ranking
from mmotbench.analysis.comparison import NEW, OWN, Comparison
from mmotbench.report.drawing.figures import Picture, blank_figure, canvas, log_axis
from mmotbench.report.looks import look
from mmotbench.report.style import case_title

_ACCURACIES = ranking.ACCURACIES[:3]
_SHORTEST = 1e-3  # seconds, on an axis
_FAINT = 0.35
_BAND = 0.15  # the height of the failures' band, over that of the rest of its panel


def figures(comparison: Comparison) -> dict[str, Picture]:
    return {
        "score-and-time": score_and_time(comparison),
        "at-a-glance": at_a_glance(comparison),
        "accuracy-and-time": accuracy_and_time(comparison),
        "each-problem": each_problem(comparison),
        "performance-profiles": _profiles(
            comparison,
            ranking.performance_ratios,
            "time over the fastest",
            "Performance profiles: the share of the ranked runs that come within an excess, in at "
            "most so many times the time of the fastest method that does. Only the seeds that "
            "all methods have count.",
        ),
        "data-profiles": _profiles(
            comparison,
            ranking.times_to,
            "CPU seconds",
            "Data profiles: the share of the ranked runs that come within an excess by a given "
            "time.",
        ),
    }


def _styles(comparison: Comparison) -> dict[str, dict[str, Any]]:
    """The user's methods stand out, in black and other strong colours."""
    strong = itertools.cycle(["black", "#e41a1c", "#0000cd", "#8b008b"])
    styles = {}
    for name, origin in comparison.origins.items():
        if origin in (NEW, OWN):
            styles[name] = {
                "color": next(strong),
                "marker": "*",
                "markersize": 13,
                "linewidth": 2.6,
                "zorder": 4,
            }
        else:
            styles[name] = look(comparison.methods[name].name).style(markersize=6, linewidth=1.3)
    return {name: styles[name] for name in comparison.board.method}


def _legend(
    figure: Figure,
    styles: dict[str, dict[str, Any]],
    lines: bool,
    remarks: Mapping[str, str] | None = None,
) -> None:
    hidden: dict[str, Any] = {} if lines else {"linestyle": ""}
    handles = [Line2D([], [], **style | hidden) for style in styles.values()]
    legend = figure.legend(handles, ["x"] * len(styles), loc="outside right center", frameon=False)
    for text, name in zip(legend.get_texts(), styles, strict=True):
        # Set afterwards, so that neither $ nor a leading _ means anything.
        text.set(text=_label(name) + (remarks or {}).get(name, ""), parse_math=False)


def _label(method: str) -> str:
    label = look(method).label
    return label if len(label) <= 40 else f"{label[:37]}..."


def _scatter(axes: Axes, board: pd.DataFrame, styles: dict[str, dict[str, Any]]) -> None:
    board = board.assign(seconds=board.seconds.clip(lower=_SHORTEST))
    front = board[ranking.on_pareto_front(board)].sort_values("seconds")
    axes.step(front.seconds, front.excess, where="post", color="grey", linewidth=1, linestyle="--")
    for row in board[board.solved > 0].itertuples():
        style = styles[row.method] | {"linestyle": "", "alpha": 1 if row.solved == 1 else _FAINT}
        axes.plot(row.seconds, row.excess, **style)
    axes.set(xlabel="CPU seconds", ylabel="excess over the best known")
    if not board.solved.any():  # nothing else gives it a range
        axes.set(xlim=(_SHORTEST, 1), ylim=(ranking.BEST, 1))


def _log_axes(axes: Axes) -> None:
    axes.set(xscale="log", yscale="log")
    axes.autoscale_view()
    log_axis(axes.xaxis)
    log_axis(axes.yaxis)


def score_and_time(comparison: Comparison) -> Picture:
    styles, (figure, ((axes,),)) = _styles(comparison), canvas(1, 1, width=8.5, height=4.2)
    runs = comparison.ranked_runs
    times = pd.concat(ranking.times_to(runs, target) for target in ranking.TARGETS)
    _shares_within(axes, times, styles)
    axes.set(xlabel="CPU seconds", ylabel="score")
    _legend(figure, styles, lines=True)
    return Picture(
        "The score that each method has earned by a given time of its runs. A curve ends at the "
        f"method's score in the leaderboard. {_which_plans(comparison)}",
        figure,
    )


def at_a_glance(comparison: Comparison) -> Picture:
    cases, methods = list(comparison.suite.problems), list(comparison.board.method)
    board = ranking.leaderboard(comparison.runs, ("method", "case"))
    excess = board[board.solved > 0].pivot(index="case", columns="method", values="excess")
    digits = -np.log10(excess.reindex(index=cases, columns=methods).astype(float)).clip(upper=0)
    figure = blank_figure(max(3.5 + 0.36 * len(methods), 7), 2 + 0.27 * len(cases))
    axes = figure.subplots()
    axes.set_facecolor("0.93")
    if digits.notna().any(axis=None):
        shades = {"cmap": "YlGnBu", "vmin": 0, "vmax": -math.log10(ranking.BEST), "linewidths": 1}
        sns.heatmap(digits + 0.0, ax=axes, annot=True, fmt=".1f", cbar=False, **shades)
    axes.set(xlabel="", ylabel="", xlim=(0, len(methods)), ylim=(len(cases), 0))
    axes.xaxis.tick_top()
    axes.set_xticks(np.arange(len(methods)) + 0.5, map(_label, methods), parse_math=False)
    for label in axes.get_xticklabels():
        label.set(rotation=40, ha="left", rotation_mode="anchor")
    titles = map(case_title, cases)
    axes.set_yticks(np.arange(len(cases)) + 0.5, titles, rotation=0, parse_math=False)
    axes.grid(False)
    return Picture(
        "The digits of the best known energy that each method reaches: 3 is a mean excess of 1e-3, "
        "and darker is better. A grey cell has no solved run. The methods are in the leaderboard's "
        "order.",
        figure,
    )


def accuracy_and_time(comparison: Comparison) -> Picture:
    styles, (figure, ((axes,),)) = _styles(comparison), canvas(1, 1, width=8.5, height=4.2)
    _scatter(axes, comparison.board, styles)
    _log_axes(axes)
    coverage = {
        row.method: f", {row.problems_solved} of {row.problems}"
        for row in comparison.board.itertuples()
    }
    _legend(figure, styles, lines=False, remarks=coverage)
    return Picture(
        "The leaderboard's two means, which are over the solved runs. The legend counts each "
        "method's solved problems. A faint point lacks some runs, so its means are over other "
        "problems than the rest. The dashed line is the Pareto front of those that lack none.",
        figure,
    )


def each_problem(comparison: Comparison) -> Picture:
    cases, styles = list(comparison.suite.problems), _styles(comparison)
    rows = math.ceil(len(cases) / 3)
    figure, panels = canvas(rows, 3, width=3.3, height=2.2 if rows > 1 else 3.2)
    board = ranking.leaderboard(comparison.runs, ("method", "case"))
    for axes in panels.flat[len(cases) :]:
        axes.set_visible(False)
    for case, axes in zip(cases, panels.flat, strict=False):
        own = board[board.case == case]
        _scatter(axes, own, styles)
        optimum = comparison.best.energy[case]
        for name, baseline in comparison.methods.items():
            for run in baseline.runs:
                if run.case == case and run.result.trace:
                    seconds, excess = ranking.course(run.result, optimum)
                    shade = styles[name]["color"]
                    axes.step(seconds.clip(_SHORTEST), excess, where="post", color=shade, alpha=0.4)
        axes.set(title=_panel_title(case), ylabel="excess")
        _log_axes(axes)
        _failures(axes, set(own.method[own.solved == 0]), styles)
    _legend(figure, styles, lines=False)
    return Picture(
        "The same on each problem. The grey band holds the methods that declined, failed or "
        "never left their start. A faint line is the course of one run, where a method has "
        "reported intermediate plans.",
        figure,
    )


def _panel_title(case: str) -> str:
    title = case_title(case)
    return title if len(title) <= 27 else title.replace(", size", "\nsize")


def _failures(axes: Axes, failed: set[str], styles: dict[str, dict[str, Any]]) -> None:
    """Side by side in a band above the others: at their scores they would hide each other."""
    if not failed:
        return
    low, high = axes.get_ylim()
    top = high * (high / low) ** _BAND
    axes.set_yticks([tick for tick in axes.get_yticks() if low <= tick <= high])
    axes.axhspan(high, top, color="0.92", linewidth=0, zorder=1.9)  # over the grid
    axes.set_ylim(low, top)
    middle = (1 + _BAND / 2) / (1 + _BAND)
    for place, (name, style) in enumerate(styles.items()):
        if name in failed:
            across = (place + 1) / (len(styles) + 1)
            axes.plot(across, middle, transform=axes.transAxes, **style | {"linestyle": ""})


def _profiles(
    comparison: Comparison,
    costs_at: Callable[[pd.DataFrame, float], pd.DataFrame],
    label: str,
    caption: str,
) -> Picture:
    styles = _styles(comparison)
    figure, (panels,) = canvas(1, len(_ACCURACIES), width=3.3, height=3.2, sharey=True)
    for accuracy, axes in zip(_ACCURACIES, panels, strict=True):
        _shares_within(axes, costs_at(comparison.ranked_runs, accuracy), styles)
        axes.set(title=f"excess at most {accuracy:g}", xlabel=label)
    panels[0].set(ylabel="share of the runs")
    _legend(figure, styles, lines=True)
    return Picture(f"{caption} {_which_plans(comparison)}", figure)


def _shares_within(axes: Axes, costs: pd.DataFrame, styles: dict[str, dict[str, Any]]) -> None:
    """For each method's column, the share of its entries that are at most a given cost."""
    finite = costs.to_numpy()[np.isfinite(costs.to_numpy())]
    low, high = (finite.min(), 2 * finite.max()) if finite.size else (1, 2)
    for name, style in styles.items():
        steps = np.concatenate([[low], np.sort(costs[name][costs[name] < np.inf]), [high]])
        shares = np.searchsorted(np.sort(costs[name]), steps, "right") / costs[name].count()
        axes.step(steps, shares, where="post", **style, markevery=0.25)
    axes.set(ylim=(-0.03, 1.03), xscale="log", xlim=(low, high))
    powers = np.arange(np.ceil(np.log10(low)), np.log10(high))
    log_axis(axes.xaxis, list(10 ** powers[::2]) if len(powers) > 4 else None)


def _which_plans(comparison: Comparison) -> str:
    return (
        "A plan that a run reports on its way counts."
        if ranking.progress_counts(comparison.methods)
        else "Only a run's last plan counts, as those reused from the paper scale have no other."
    )
