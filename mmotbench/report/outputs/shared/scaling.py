"""The table and the figure of an experiment whose series are labelled "sites" and "electrons"."""

import dataclasses

import pandas as pd
from matplotlib.lines import Line2D

from mmotbench.analysis.frames import Runs, with_estimates
from mmotbench.analysis.scaling import power_law
from mmotbench.analysis.statistics import outcomes
from mmotbench.report.drawing.figures import (
    BANDS,
    Picture,
    error_canvas,
    errors_and_time,
    legend,
    solver_palette,
)
from mmotbench.report.style import CONVENTIONS, MODES
from mmotbench.report.tables import Table, numbers, with_interval

SWEEPS = {"sites": "n_sites", "electrons": "electrons"}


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
        f"a 95% bootstrap interval over the trials. {MODES} Intercepts depend on the hardware.",
        data,
        {
            "x\nmeasured": data.sweep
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
            "intercept\nmeasured": numbers(data.intercept, ".2f"),
            "intercept\npublished": numbers(data.intercept_published, ".2f"),
            "runs": data.outcomes,
        },
        keys=("sweep", "solver", "mode"),
    )


def laws_figure(runs: Runs, caption: str) -> Picture:
    frame = runs.frame()
    figure, axes = error_canvas(2)
    for (sweep, x), row in zip(SWEEPS.items(), axes, strict=True):
        swept = frame[frame.label == sweep]
        errors_and_time(row, swept, x)
        for _, group in with_estimates(swept).groupby(["solver", "mode"]):
            law, ends = power_law(group, x, "T"), group[x].agg(["min", "max"]).to_numpy()
            if pd.notna(law.exponent):
                row[3].plot(ends, law(ends), ":", color="black", linewidth=0.8)
                row[3].annotate(
                    f"{law.exponent:.2f}",
                    (ends[1], law(ends)[1]),
                    xytext=(5, -3),
                    textcoords="offset points",
                    fontsize="small",
                )
        row[3].margins(x=0.13)
    fit = Line2D([], [], color="black", linestyle=":", linewidth=0.8, label="fit, and exponent")
    legend(figure, frame, solver_palette(frame), fit)
    return Picture(f"{caption} {BANDS} {MODES} {CONVENTIONS}", figure)
