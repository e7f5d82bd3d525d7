"""The mean residuals of ERALM and S-ERALM against Theorems 1 and 2 of Hu et al."""

import pandas as pd
import seaborn as sns

from mmotbench.analysis.frames import Runs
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


def _bounded(runs: Runs, solver: str) -> pd.DataFrame:
    """A row for each run, with its mean residual and the theorem's figures."""
    rows = []
    for record in runs.records:
        if record["solver"] != solver:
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
                "t_max": t_max,
                "step": theorem.step(first_value, t_max),
                "mean_residual": trace[-1]["mean_residual"],
                "bound": bound,
                "repairs": record["counts"].get("repairs", 0),
            }
        )
    columns = ["key", "status", "t_max", "step", "mean_residual", "bound", "repairs"]
    frame = pd.DataFrame(rows, columns=columns)
    return frame.assign(over_bound=frame.mean_residual / frame.bound)


def table(runs: Runs, solver: str, setting: str, equation: str) -> Table:
    figures = ["step", "mean_residual", "bound", "over_bound", "repairs"]
    data = summarise(_bounded(runs, solver), ["t_max"], figures)
    return Table(
        f"{setting} {SPREAD} The theorem's step is small, so a short run keeps much of its "
        "start's collisions, and is invalid as a plan.",
        data,
        {
            "t_max": data.t_max,
            "step α": numbers(data.step, ".2g"),
            "mean R": with_spread(data, "mean_residual", ".3f"),
            f"bound {equation}": with_spread(data, "bound", ".1f"),
            "ratio": numbers(data.over_bound, ".3f"),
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
}
FIGURES = {"hu-theorem-1": figure}
