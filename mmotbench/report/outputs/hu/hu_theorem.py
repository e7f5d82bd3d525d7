"""The mean residuals of ERALM and S-ERALM against the theorems and corollaries of Hu et al."""

from dataclasses import astuple

import pandas as pd
import seaborn as sns

from mmotbench.analysis.frames import Runs
from mmotbench.analysis.intervals import of_ratio
from mmotbench.analysis.statistics import summarise
from mmotbench.problems.theorem import Theorem
from mmotbench.records.spec import ProblemSpec
from mmotbench.report.drawing.figures import Picture, canvas, log_axis
from mmotbench.report.looks import variant_looks
from mmotbench.report.style import SPREAD
from mmotbench.report.tables import Table, numbers, with_spread

_SETTING = (
    "ERALM on system 1 with 12 sites under the conditions of Theorem 1: a feasible start, the "
    "constant step of (4.2) for each t_max, a constant λ = 0.1, and subproblems solved to 1e-10."
)
_SAMPLED_SETTING = (
    "S-ERALM on system 1 under the conditions of Theorem 2, which needs 77 sites or more: a "
    "feasible start, the constant step of (4.2), λ = 1, γ = 0.5, and subproblems solved to 1e-10. "
    "The bound is (4.4) without the terms of its free constants, so no more than the theorem's."
)
_RATIO = ["over_smallest", "over_smallest_low", "over_smallest_high"]


def _bounded(runs: Runs, solver: str, label: str | None = None) -> pd.DataFrame:
    """A row for each run, with its mean residual and the theorem's figures."""
    rows = []
    for record in runs.records:
        if (record["solver"], record["label"]) != (solver, label):
            continue
        options, trace = record["options"], record["trace"]
        problem = ProblemSpec(**record["spec"]["problem"]).build()
        theorem, t_max = Theorem.of(problem, options["penalty"]), options["max_iterations"]
        first_value = trace[0]["penalised_objective"]
        setting = first_value, t_max, options["weight"]
        if solver == "eralm":
            bound = theorem.bound(*setting)
        else:
            bound = theorem.sampled_bound(*setting, options["samples"], options["interpolation"])
        rows.append(
            {
                "key": record["key"],
                "status": record["status"],
                "n_sites": problem.n_sites,
                "weight": options["weight"],
                "t_max": t_max,
                "first_residual": trace[0]["residual"],
                "step": theorem.step(first_value, t_max),
                "mean_residual": trace[-1]["mean_residual"],
                "bound": bound,
                "repairs": record["counts"].get("repairs", 0),
            }
        )
    columns = ["key", "status", "n_sites", "weight", "t_max", "step", "first_residual"]
    frame = pd.DataFrame(rows, columns=[*columns, "mean_residual", "bound", "repairs"])
    return frame.assign(over_bound=frame.mean_residual / frame.bound)


def table(runs: Runs, solver: str, setting: str, equation: str) -> Table:
    figures = ["step", "first_residual", "mean_residual", "bound", "over_bound", "repairs"]
    data = summarise(_bounded(runs, solver), ["t_max"], figures)
    return Table(
        f"{setting} {SPREAD} The theorem's step is small, so a short run keeps much of its "
        "start's collisions, and is invalid as a plan. A bound above the start's R says nothing.",
        data,
        {
            "t_max": data.t_max,
            "step α": numbers(data.step, ".2g"),
            "the start's R": numbers(data.first_residual, ".3f"),
            "mean R": with_spread(data, "mean_residual", ".3f"),
            f"bound {equation}": with_spread(data, "bound", ".1f"),
            "ratio": numbers(data.over_bound, ".3f"),
            "runs": data.outcomes,
        },
    )


def corollaries(runs: Runs) -> Table:
    solvers = "eralm", "s-eralm"
    frame = pd.concat(_bounded(runs, name, "corollary").assign(solver=name) for name in solvers)
    by = ["solver", "n_sites", "t_max", "weight"]
    frame["share"] = frame.mean_residual / frame.first_residual
    data = summarise(frame, by, ["first_residual", "mean_residual", "share", "repairs"])
    for solver, own in frame.groupby("solver"):
        coarsest = own[own.n_sites == own.n_sites.min()].share
        for size, trials in own[own.n_sites > own.n_sites.min()].groupby("n_sites"):
            row = (data.solver == solver) & (data.n_sites == size)
            data.loc[row, _RATIO] = astuple(of_ratio([trials.share], [coarsest]))
    data = data.reindex(columns=list(dict.fromkeys([*data, *_RATIO])))
    data["mean_rises"] = data.mean_residual > data.groupby("solver").mean_residual.transform(
        "first"
    )
    return Table(
        "The corollaries say that the mean residual goes to 0 as the problem grows, where t_max "
        "grows and λ shrinks fast enough. Here t_max ∝ K^2.25, and λ ∝ 1 / log² K for ERALM. For "
        "S-ERALM, λ ∝ 1 / (K log² K) and n_s ∝ K log⁴ 2K. All else is as for the theorems. They "
        "also assume that the start's energy stays bounded, but a random start's grows with K. So "
        "the mean R is judged as a share of the start's. Where that share falls and the mean "
        "itself does not, the runs decide nothing. Three "
        f"sizes can show a fall, but not a limit. {SPREAD}",
        data,
        {
            "solver": data.solver,
            "K": data.n_sites,
            "t_max": data.t_max,
            "λ": numbers(data.weight, "g"),
            "the start's R": numbers(data.first_residual, ".3f"),
            "mean R": with_spread(data, "mean_residual", ".3f"),
            "its share of\nthe start's": numbers(data.share, ".3f"),
            "over that of\nthe smallest K": numbers(data.over_smallest, ".2f"),
            "runs": data.outcomes,
        },
    )


def figure(runs: Runs) -> Picture:
    ends = _bounded(runs, "eralm")
    points = runs.traces().merge(ends[["key", "t_max"]]).dropna(subset="mean_residual")
    picture, axes = canvas(1, 1, height=3.8)
    place = axes[0, 0]
    looks = variant_looks(f"t_max = {t_max}" for t_max in sorted(ends.t_max.unique()))
    for (_, own), look in zip(points.groupby("t_max"), looks.values(), strict=True):
        style = look.style(markevery=0.15, label=f"running mean of R, {look.label}")
        sns.lineplot(own, x="iteration", y="mean_residual", errorbar=("pi", 100), ax=place, **style)
    bound = ends.groupby("t_max").bound.min()
    place.plot(bound.index, bound, "o:", color="black", label="bound (4.3) at t_max")
    place.set(xlabel="iterations", ylabel="mean residual")
    place.legend()
    log_axis(place.xaxis)
    log_axis(place.yaxis)
    return Picture(f"{_SETTING} Each curve must end below its bound.", picture)


TABLES = {
    "hu-theorem-1": lambda runs: table(runs, "eralm", _SETTING, "(4.3)"),
    "hu-theorem-2": lambda runs: table(runs, "s-eralm", _SAMPLED_SETTING, "(4.4)"),
    "hu-corollaries": corollaries,
}
FIGURES = {"hu-theorem-1": figure}
