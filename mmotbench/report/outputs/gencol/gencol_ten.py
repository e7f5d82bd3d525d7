"""Figures 1 and 3 of Friesecke et al., and their ten-electron result against the closed form."""

import numpy as np
import pandas as pd

from mmotbench.analysis.convergence import linearity, to_the_optimum
from mmotbench.analysis.frames import Runs, published
from mmotbench.analysis.statistics import summarise
from mmotbench.physics.maps import pair_density
from mmotbench.problems.comotion import comotion_solution
from mmotbench.problems.storage import SolvedProblem
from mmotbench.report.drawing.figures import Picture, canvas, log_axis
from mmotbench.report.looks import colour
from mmotbench.report.style import SPREAD, STALLS
from mmotbench.report.tables import Table, beside_published, numbers, with_spread

_TWO = "gencol-ten is as printed. gencol-ten-pi is our conjecture of what was meant."
_TITLES = {"gencol-ten": "As printed", "gencol-ten-pi": "With the factor π"}


def _plan_figures(kept: SolvedProblem) -> dict[str, object]:
    optimum = comotion_solution(kept.problem)
    pairs = pair_density(kept.problem, kept.solution)
    return {
        "problem": kept.problem.name,
        "configurations": len(kept.solution.plan.values),
        "share_on_maps": pairs[pair_density(kept.problem, optimum) > 0].sum(),
    }


def table(runs: Runs) -> Table:
    traces = runs.traces()
    frame = to_the_optimum(runs.frame(), traces)
    frame["linearity"] = frame.key.map(traces.groupby("key").apply(linearity))
    figures = ["iterations", "samples", "linearity", "marginal_error", "err_sce", "T"]
    counted = frame.groupby("problem").agg(
        optimal=("samples", "count"), unaided=("unaided", "sum"), largest_err_obj=("err_obj", "max")
    )
    data = (
        summarise(frame, ["problem", "n_sites"], figures)
        .join(counted, on="problem")
        .merge(pd.DataFrame(map(_plan_figures, runs.kept().values())))
        .merge(published("gencol-ten"), how="cross", suffixes=("", "_published"))
    )
    return Table(
        "Section 7.1 of Friesecke et al., against the closed form. Iterations and samples are "
        "those needed to reach err_obj of 1e-9. R² is of log err_obj against the iteration. "
        f"{STALLS} {_TWO} {SPREAD}",
        data,
        {
            "problem": data.problem,
            "optimal": data.optimal.astype(str) + " of " + data.trials.astype(str),
            "without\na stall": data.unaided,
            "largest\nerr_obj": numbers(data.largest_err_obj, ".1e"),
            "err_sce": numbers(data.err_sce, ".1e"),
            **beside_published(data, "iterations", ".0f"),
            **beside_published(data, "samples", ".0f"),
            "R²": numbers(data.linearity, ".2f"),
            "T": with_spread(data, "T", ".1f"),
            "runs": data.outcomes,
        },
        keys=("problem", "n_sites"),
    )


def figure_1(runs: Runs) -> Picture:
    figure, axes = canvas(1, 2, width=4.8, sharey=True)
    for kept, place in zip(runs.kept().values(), axes[0], strict=False):
        place.plot(kept.problem.points[:, 0], kept.problem.masses, ".", color=colour("gencol"))
        place.set(title=_TITLES[kept.problem.name], xlabel="site", ylabel="mass")
    axes[0, 0].set_ylim(bottom=0)
    return Picture(f"Figure 1 of Friesecke et al.: the prescribed density. {_TWO}", figure)


def figure_3(runs: Runs) -> Picture:
    figure, axes = canvas(1, 2, width=4.8, sharey=True)
    for (problem, traces), place in zip(runs.traces().groupby("problem"), axes[0], strict=False):
        for _, trace in traces.groupby("key"):
            errors = np.maximum(trace.err_obj, 1e-10)
            place.plot(trace.iteration, errors, color=colour("gencol"), alpha=0.7)
        place.set(title=_TITLES[problem], xlabel="iteration (accepted columns)", ylabel="err_obj")
        ended = published("gencol-ten").iterations[0]
        place.axvline(ended, color="black", linestyle=":", label="where the published run ends")
    axes[0, 0].legend(loc="lower left")
    log_axis(axes[0, 0].yaxis)
    return Picture(
        "Figure 3 of Friesecke et al.: the master problem's cost above the closed-form optimum, a "
        f"line for each trial. Errors below 1e-10 are drawn there. {STALLS} {_TWO}",
        figure,
    )


TABLES = {"gencol-ten": table}
FIGURES = {"gencol-figure-1": figure_1, "gencol-figure-3": figure_3}
