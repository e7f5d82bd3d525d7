"""Table 5 of Hu et al., and the names of their Figures 9 and 10."""

import numpy as np
import pandas as pd

from mmotbench.analysis.frames import Runs, published
from mmotbench.analysis.statistics import summarise
from mmotbench.problems.catalogue.systems import SYSTEMS
from mmotbench.report.outputs.hu.hu_maps import figure_10, maps_table, view_10
from mmotbench.report.outputs.hu.hu_potentials import figure_9, potentials_table
from mmotbench.report.style import SPREAD
from mmotbench.report.tables import Table, beside_published, numbers, with_spread
from mmotbench.scoring.stored_brackets import stored_brackets

_BRACKETED = "err_obj is against the best known plan, whose bracket is in the next table."


def table_5(runs: Runs) -> Table:
    levels = runs.labelled(None).levels()
    levels["valid"] = levels.status != "invalid"
    levels["change"] = levels.groupby("key").objective.pct_change().abs()
    figures = [
        "change",
        "err_sce",
        "objective",
        "err_obj",
        "reference_gap",
        "marginal_error",
        "iterations",
        "T",
        "valid",
    ]
    data = summarise(levels, ["problem", "max_sweeps", "level", "n_sites"], figures)
    data = data.sort_values(["problem", "max_sweeps", "level"], ignore_index=True)
    data = data.assign(system=data.problem.str[3].astype(int)).merge(
        published("hu-table-5"), "left", ["system", "level"], suffixes=("", "_published")
    )
    by_run = data.groupby(["problem", "max_sweeps"])
    data = data.drop(columns="valid_sd").assign(
        valid=(data.valid * data.trials).round(),
        deviation=data.objective / data.objective_published - 1,
        objective_change=by_run.objective.pct_change(),
        earlier_change=by_run.change.shift(),
        last_level=by_run["level"].transform("max"),
    )
    return Table(
        "Table 5 of Hu et al., with each objective's marginal error beside it. hu-5 and hu-6 are "
        "as printed, and are not what the paper solved: the problems named -table are. The paper "
        "allows each level 10,000 iterations; below the paper scale most are stopped sooner. T is "
        f"in CPU seconds, and includes the coarser levels. {_BRACKETED} {SPREAD}",
        data,
        {
            "problem": data.problem,
            "level": data.level,
            "sites\nmeasured": data.n_sites,
            "sites\npublished": data.n_sites_published,
            **beside_published(data, "objective", ".4f"),
            "deviation": numbers(data.deviation, "+.2%"),
            "err_obj": numbers(data.err_obj, ".4f"),
            "iterations": numbers(data.iterations, ".0f"),
            "marginal\nerror": numbers(data.marginal_error, ".1e"),
            "T": with_spread(data, "T", ".1f"),
            "runs": data.outcomes,
        },
        keys=("problem", "level"),
    )


def distance_table(runs: Runs) -> Table:
    keys = ["problem", "level", "n_sites"]
    optima = pd.DataFrame(stored_brackets()).rename(
        columns={"levels": "level", "upper_bound": "best"}
    )
    usual = {name: system.defaults(None)["electrons"] for name, system in SYSTEMS.items()}
    data = optima[optima.electrons == optima.problem.map(usual)]
    data = data[[*keys, "best", "gap"]].sort_values(keys)
    data = data.assign(system=data.problem.str[3].astype(int)).merge(
        published("hu-table-5").rename(columns={"objective": "objective_published"}),
        on=["system", "level", "n_sites"],
        how="left",
    )
    # At level 0, system 7 has as many sites as printed as in the form that the paper solved.
    data.loc[(data.problem + "-table").isin(SYSTEMS), "objective_published"] = np.nan
    measured = summarise(runs.labelled(None).levels(), keys, ["objective", "upper_bound"])
    data = data.merge(measured, how="left")
    for name in ("objective_published", "objective", "upper_bound"):
        data[f"{name}_excess"] = data[name] / data.best - 1
    data = data.dropna(subset=["objective", "objective_published"], how="all")
    return Table(
        "How far the Monge-like solutions of Table 5 are above the optimum of the full linear "
        "program, which is stored: at most the bracket's width below the figure given. A published "
        "energy stands beside the problem that the paper solved. The measured plans miss "
        "their marginals, so they are also shown rounded to feasible ones.",
        data,
        {
            "problem": data.problem,
            "level": data.level,
            "sites": data.n_sites,
            "optimum\nstored": numbers(data.best, ".5f"),
            "bracket's\nwidth": numbers(data.gap, ".0e"),
            "above it\npublished": numbers(data.objective_published_excess, ".2%"),
            "above it\nmeasured": numbers(data.objective_excess, ".2%"),
            "above it, rounded\nmeasured": numbers(data.upper_bound_excess, ".2%"),
        },
    )


TABLES = {
    "hu-table-5": table_5,
    "hu-table-5-distance": distance_table,
    "hu-maps": maps_table,
    "hu-potentials": potentials_table,
}
FIGURES = {"hu-figure-9": figure_9, "hu-figure-10": figure_10}
VIEWS = {"hu-figure-10-3d": view_10}
