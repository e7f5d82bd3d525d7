"""The table and the figure of an experiment whose series are labelled "sites" and "electrons"."""

import dataclasses
from typing import Any

import pandas as pd
from matplotlib.lines import Line2D

from mmotbench.analysis.frames import Runs, with_estimates
from mmotbench.analysis.scaling import power_law
from mmotbench.analysis.statistics import outcomes
from mmotbench.report.drawing.figures import Picture, legend, solver_looks
from mmotbench.report.drawing.trends import TRIALS, error_canvas, errors_and_time
from mmotbench.report.style import CONVENTIONS, MODES
from mmotbench.report.tables import Table, numbers, with_interval

SWEEPS = {"sites": "n_sites", "electrons": "electrons"}
_PUBLISHED: dict[str, Any] = {"linestyle": ":", "linewidth": 2.2}


def laws(frame: pd.DataFrame) -> pd.DataFrame:
    rows = []
    frame = with_estimates(frame)
    frame = frame.assign(per_iteration=frame["T"] / frame.iterations)
    for (sweep, solver, mode), group in frame.groupby(["label", "solver", "mode"], sort=False):
        x = SWEEPS[sweep]
        rows.append(
            {"sweep": sweep, "solver": solver, "mode": mode}
            | {"smallest": group[x].min(), "largest": group[x].max()}
            | dataclasses.asdict(power_law(group, x, "T"))
            | {"exponent_per_iteration": power_law(group, x, "per_iteration").exponent}
            | {"exponent_of_iterations": power_law(group, x, "iterations").exponent}
            | {"exponent_but_largest": power_law(group[group[x] < group[x].max()], x, "T").exponent}
            | {"trials": group.groupby(x).size().min()}
            | {"outcomes": outcomes(group.status)}
        )
    return pd.DataFrame(rows)


def laws_table(runs: Runs, published_laws: pd.DataFrame, source: str) -> Table:
    data = laws(runs.frame()).merge(
        published_laws, on=["sweep", "solver"], how="left", suffixes=("", "_published")
    )
    return Table(
        f"{source}: log T = exponent · log x + intercept, by least squares on the mean times, with "
        f"a 95% bootstrap interval over the trials. {MODES} The CSV has the intercepts.",
        data,
        {
            "the range of x\nmeasured": data.sweep
            + ", "
            + data.smallest.astype(str)
            + " to "
            + data.largest.astype(str),
            "solver": data.solver,
            "mode": data["mode"],
            "exponent\nmeasured": with_interval(data),
            "exponent\npublished": numbers(data.exponent_published, ".2f"),
            "exponent of\nT / iterations": numbers(data.exponent_per_iteration, ".2f"),
            "exponent of\niterations": numbers(data.exponent_of_iterations, ".2f"),
            "exponent without\nthe largest x": numbers(data.exponent_but_largest, ".2f"),
            "runs": data.outcomes,
        },
        keys=("sweep", "solver", "mode"),
    )


def laws_figure(runs: Runs, published_laws: pd.DataFrame, caption: str) -> Picture:
    frame = runs.frame()
    looks, (figure, axes) = solver_looks(frame), error_canvas(2)
    for (sweep, x), row in zip(SWEEPS.items(), axes, strict=True):
        swept = frame[frame.label == sweep]
        errors_and_time(row, swept, x, looks=looks)
        for law in published_laws[published_laws.sweep == sweep].itertuples():
            times = swept[swept.solver == law.solver].groupby(x).T_dense.median().dropna()
            if len(times):
                slope = times.iloc[0] * (times.index / times.index[0]) ** law.exponent
                row[3].plot(times.index, slope, color=looks[law.solver].colour, **_PUBLISHED)
                row[3].set_ylim(top=max(row[3].get_ylim()[1], 1.25 * slope.max()))
    slopes = Line2D([], [], color="grey", label="published exponent", **_PUBLISHED)
    legend(figure, frame, looks, slopes)
    return Picture(
        f"{caption} A line of a published exponent starts from our time in dense mode. The table "
        f"has the fitted exponents. {TRIALS} {MODES} {CONVENTIONS}",
        figure,
    )
