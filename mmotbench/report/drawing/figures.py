"""The parts that figures are made of."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from mmotbench.analysis.frames import with_estimates
from mmotbench.files import atomic_file
from mmotbench.report.style import AXIS_LABELS, CONVENTIONS, MODE_LINES, colour

BANDS = "Lines are means, and bands span the trials."
_LARGEST_ERROR = 30


@dataclass(frozen=True)
class Picture:
    caption: str
    figure: Figure


@dataclass(frozen=True)
class View:
    caption: str
    scene: Any  # a plotly figure


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows a figure that pyplot did not make only through this."""
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


def blank_figure(width: float, height: float) -> Figure:
    sns.set_theme(context="paper", style="whitegrid", font_scale=1.1, rc={"pdf.fonttype": 42})
    return _Figure(figsize=(width, height), layout="constrained")


def canvas(
    rows: int, columns: int, width: float = 3.7, height: float = 3.1, **settings: Any
) -> tuple[Figure, Any]:
    """A figure, and its axes as a 2D array."""
    figure = blank_figure(max(width * columns, 7), height * rows + 0.7)
    return figure, figure.subplots(rows, columns, squeeze=False, **settings)


def save_figure(figure: Figure, path: str | Path) -> None:
    with atomic_file(path) as stream:
        figure.savefig(stream, format=Path(path).suffix[1:].lower(), dpi=130)


def log_axis(axis: Any, ticks: Sequence[float] | None = None) -> None:
    """Plain numbers on a logarithmic axis, at `ticks` or as many as its range needs."""
    axis.axes.set(**{f"{axis.axis_name}scale": "log"})
    if ticks is None:
        low, high = axis.get_view_interval()
        steps = (1,) if high > 300 * low else (1, 2, 5) if high > 5 * low else range(1, 10)
        axis.set_major_locator(LogLocator(subs=tuple(steps)) if high > 2 * low else MaxNLocator(5))
    else:
        axis.set_ticks(sorted(ticks))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def trend(
    axes: Axes, frame: pd.DataFrame, x: str, y: str, hue: str, palette: Mapping[Any, Any]
) -> None:
    """Mean `y` against `x`, a line for each `hue` and mode. A cross marks an invalid run."""
    shown = frame[frame[y] > 0]
    for (name, mode), line in shown.groupby([hue, "mode"], sort=False):
        sns.lineplot(
            line,
            x=x,
            y=y,
            color=palette[name],
            linestyle=MODE_LINES[mode],
            marker="o",
            errorbar=("pi", 100),
            err_kws={"linewidth": 0},
            ax=axes,
        )
    invalid = shown[shown.status == "invalid"]
    axes.scatter(invalid[x], invalid[y], marker="x", color="black", linewidths=1, zorder=5)
    axes.set(xlabel=AXIS_LABELS.get(x, x), ylabel=AXIS_LABELS.get(y, y))
    if len(shown):
        log_axis(axes.xaxis, shown[x].unique())
        # A dual that has run away would flatten every other line, so it leaves the panel.
        top = min(shown[y].max(), _LARGEST_ERROR) if y.startswith("err") else shown[y].max()
        axes.set(yscale="log", ylim=(min(shown[y].min(), top) / 1.3, top * 1.3))
        log_axis(axes.yaxis)


def errors_and_time(
    row: Sequence[Axes],
    frame: pd.DataFrame,
    x: str,
    hue: str = "solver",
    palette: Mapping[Any, Any] | None = None,
    sce: str = "err_sce",
) -> None:
    """The panels of Hu et al., err_obj, err_sce and T, with err_sce by both conventions."""
    palette = palette or solver_palette(frame)
    errors = "err_obj", sce.replace("err_sce", "err_sce_paper"), sce
    for axes, error in zip(row, errors, strict=False):
        trend(axes, frame, x, error, hue, palette)
    trend(row[3], with_estimates(frame), x, "T", hue, palette)


def error_canvas(rows: int) -> tuple[Figure, Any]:
    """With a row of axes for each call of `errors_and_time`."""
    return canvas(rows, 4, width=3.1, height=3.0 if rows < 3 else 2.4)


def solver_palette(frame: pd.DataFrame) -> dict[str, str]:
    return {solver: colour(solver) for solver in frame.solver.unique()}


def legend(figure: Figure, frame: pd.DataFrame, palette: Mapping[Any, Any], *extra: Line2D) -> None:
    """One legend under the figure: the colours, and whatever marks `frame` calls for."""
    handles = [Line2D([], [], color=shade, lw=3, label=name) for name, shade in palette.items()]
    if len(modes := with_estimates(frame)["mode"].unique()) > 1:
        handles += [
            Line2D([], [], color="grey", linestyle=MODE_LINES[mode], label=mode) for mode in modes
        ]
    if (frame.status == "invalid").any():
        handles.append(Line2D([], [], color="black", marker="x", linestyle="", label="invalid run"))
    if failed := (frame.status == "failed").sum():
        handles.append(Line2D([], [], linestyle="", label=f"{failed} failed, not shown"))
    handles += extra
    columns = min(
        len(handles),
        int(figure.get_figwidth() / (0.6 + 0.075 * max(len(str(h.get_label())) for h in handles))),
    )
    figure.legend(handles=handles, loc="outside lower center", ncols=columns, frameon=False)


def three_panels(frame: pd.DataFrame, x: str, caption: str, sce: str = "err_sce") -> Picture:
    """A row of `errors_and_time` for each problem."""
    problems, palette = frame.groupby("problem"), solver_palette(frame)
    figure, axes = error_canvas(problems.ngroups)
    for (problem, own), row in zip(problems, axes, strict=True):
        errors_and_time(row, own, x, palette=palette, sce=sce)
        row[0].set_title(problem, loc="left")
    legend(figure, frame, palette)
    return Picture(f"{caption} {BANDS} {CONVENTIONS}", figure)
