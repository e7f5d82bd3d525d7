"""The panels of Hu et al.: errors and times against a size or a setting, for several methods."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mmotbench.analysis.frames import with_estimates
from mmotbench.report.drawing.figures import (
    INVALID,
    LEAST_ERROR,
    Picture,
    canvas,
    legend,
    log_axis,
    solver_looks,
)
from mmotbench.report.looks import Look
from mmotbench.report.style import AXIS_LABELS, CONVENTIONS, MODE_LINES, problem_title

TRIALS = (
    "Dots are single trials, and lines are the medians of those that did not run away. An "
    "arrowhead at the top stands for trials above the panel. Errors below "
    f"{LEAST_ERROR:g} are drawn there."
)
_LARGEST_ERROR = 30  # a dual that has run away would flatten every other line
_NEAR = 4  # the factor beyond the medians within which a trial is still in its panel
_APART = 1.035  # the factor between the places of two methods' trials
_DIGITS = 16  # that fit under a panel
_PUBLISHED: dict[str, Any] = {"marker": "*", "markersize": 11, "mec": "black", "linestyle": ""}


def trend(
    axes: Axes, frame: pd.DataFrame, x: str, y: str, hue: str, looks: Mapping[Any, Look]
) -> None:
    """A line for each `hue` and mode. A cross marks an invalid run."""
    axes.set(xlabel=AXIS_LABELS.get(x, x), ylabel=AXIS_LABELS.get(y, y))
    if y.startswith("err"):  # a method may be exact
        frame = frame.assign(**{y: frame[y].clip(lower=LEAST_ERROR)})
    shown = frame[frame[y] > 0]
    if shown.empty:
        return
    cases = [shown[hue], shown["mode"], shown[x]]
    ran_away = (shown[y] > _LARGEST_ERROR) & y.startswith("err")
    medians = shown[y].mask(ran_away).groupby(cases).median()
    medians = medians.mask(ran_away.groupby(cases).mean() > 0.5)
    near = shown[y].between(medians.min() / _NEAR, medians.max() * _NEAR)
    inside = shown[y][near] if near.any() else shown[y]
    low, top = min(inside.min(), medians.min()) / 1.25, max(inside.max(), medians.max()) * 1.25
    for (name, mode), trials in shown.groupby([hue, "mode"], sort=False):
        look, line = looks[name], medians[name, mode]
        places = trials[x] * _APART ** (list(looks).index(name) - (len(looks) - 1) / 2)
        axes.plot(places, trials[y], ".", color=look.colour, markersize=2.5, alpha=0.5)
        axes.plot(line.index, line, **look.style(linestyle=MODE_LINES[mode], zorder=3))
        invalid = trials.status == "invalid"
        axes.plot(places[invalid], trials[y][invalid].clip(low, top), **_crossed(look))
        if len(above := places[trials[y] > top].unique()):
            axes.plot(above, [top] * len(above), marker=6, ls="", color=look.colour, clip_on=False)
    axes.set(yscale="log", ylim=(low, top))
    sizes = sorted(shown[x].unique())
    log_axis(axes.xaxis, sizes[::-2] if len("".join(map(str, sizes))) > _DIGITS else sizes)
    log_axis(axes.yaxis)


def _crossed(look: Look) -> dict[str, Any]:
    """In its method's colour, as it may lie on another's curve."""
    return INVALID | {"color": look.colour, "clip_on": False, "in_layout": False}


def errors_and_time(
    row: Sequence[Axes],
    frame: pd.DataFrame,
    x: str,
    hue: str = "solver",
    looks: Mapping[Any, Look] | None = None,
    sce: str = "err_sce",
) -> None:
    """err_obj, err_sce by both conventions, and T."""
    looks = looks or solver_looks(frame)
    errors = "err_obj", sce.replace("err_sce", "err_sce_paper"), sce
    for axes, error in zip(row, errors, strict=False):
        trend(axes, frame, x, error, hue, looks)
    trend(row[3], with_estimates(frame), x, "T", hue, looks)


def error_canvas(rows: int) -> tuple[Figure, Any]:
    """With a row of axes for each call of `errors_and_time`."""
    return canvas(rows, 4, width=2.5, height=2.4 if rows < 3 else 2.1)


def three_panels(
    frame: pd.DataFrame,
    x: str,
    caption: str,
    sce: str = "err_sce",
    published: pd.DataFrame | None = None,
) -> Picture:
    """A row of `errors_and_time` for each problem, with any `published` errors at our sizes."""
    problems, looks = frame.groupby("problem"), solver_looks(frame)
    figure, axes = error_canvas(problems.ngroups)
    marks = []
    for (problem, own), row in zip(problems, axes, strict=True):
        errors_and_time(row, own, x, looks=looks, sce=sce)
        row[0].set_title(problem_title(problem), loc="left")
        if published is None:
            continue
        for point in published.merge(own[["problem", "solver", x]].drop_duplicates()).itertuples():
            for place, error in zip(row, (point.err_obj, point.err_sce), strict=False):
                place.plot(getattr(point, x), error, color=looks[point.solver].colour, **_PUBLISHED)
                low, top = place.get_ylim()
                place.set_ylim(min(low, error / 1.25), max(top, error * 1.25))
            marks = [Line2D([], [], color="white", label="published (Table 4)", **_PUBLISHED)]
    legend(figure, frame, looks, *marks)
    return Picture(f"{caption} {TRIALS} {CONVENTIONS}", figure)
