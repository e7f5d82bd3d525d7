"""Several solvers side by side on the same problems, as a table and as a figure."""

import math

import pandas as pd

from mmotbench.analysis.statistics import summarise
from mmotbench.report.drawing.figures import (
    INVALID,
    LEAST_ERROR,
    Picture,
    canvas,
    legend,
    log_axis,
    solver_looks,
)
from mmotbench.report.style import AXIS_LABELS, BRACKETED, SPREAD, problem_title
from mmotbench.report.tables import Table, numbers, with_spread


def comparison_table(frame: pd.DataFrame, caption: str) -> Table:
    figures = ["objective", "upper_bound", "err_obj", "reference_gap", "err_sce"]
    figures += ["marginal_error", "iterations", "T"]
    data = summarise(frame, ["problem", "n_sites", "solver"], figures)
    data = data.sort_values(["problem", "n_sites"], kind="stable")
    widths = data.reference_gap.where(data.reference_gap > 0)
    bracketed = {"bracket's width": numbers(widths, ".0e")} if widths.any() else {}
    return Table(
        f"{caption} {f'{BRACKETED} ' if bracketed else ''}{SPREAD}",
        data,
        {
            "problem": data.problem,
            "K": data.n_sites,
            "solver": data.solver,
            "upper bound": numbers(data.upper_bound, ".5f"),
            "err_obj": with_spread(data, "err_obj", ".2g"),
            **bracketed,
            "err_sce": with_spread(data, "err_sce", ".3f"),
            "marginal error": numbers(data.marginal_error, ".1e"),
            "T (CPU seconds)": with_spread(data, "T", ".3f"),
            "runs": data.outcomes,
        },
    )


def comparison_figure(frame: pd.DataFrame, errors: list[str], caption: str) -> Picture:
    """A panel for each problem and each of the `errors`, where the problem has a reference."""
    frame = frame.dropna(subset="err_obj")
    frame = frame.assign(**{error: frame[error].clip(lower=LEAST_ERROR) for error in errors})
    panels = [(*case, error) for case in frame.groupby(["problem", "n_sites"]) for error in errors]
    columns, looks = min(len(panels), 3 if len(errors) == 1 else 4), solver_looks(frame)
    figure, axes = canvas(
        math.ceil(len(panels) / columns), columns, width=10 / max(columns, 3), height=2.4
    )
    for place in axes.flat[len(panels) :]:
        place.set_visible(False)
    for ((problem, size), group, error), place in zip(panels, axes.flat, strict=False):
        for solver, own in group.groupby("solver"):
            place.plot(own["T"], own[error], **looks[solver].style(linestyle="", markersize=6.5))
        invalid = group[group.status == "invalid"]
        place.plot(invalid["T"], invalid[error], **INVALID)
        place.set(title=f"{problem_title(problem)}, K = {size}")
        place.set(xlabel=AXIS_LABELS["T"], ylabel=AXIS_LABELS[error])
        log_axis(place.xaxis)
        log_axis(place.yaxis)
    legend(figure, frame.assign(estimated_seconds=math.nan), looks)
    return Picture(
        f"Error against time, a point for each trial; errors below {LEAST_ERROR:g} are drawn "
        f"there. {caption}",
        figure,
    )
