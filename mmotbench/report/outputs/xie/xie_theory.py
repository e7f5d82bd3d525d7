"""The check of ARBCD's theory: descent and feasibility at every iterate."""

from mmotbench.analysis.frames import Runs
from mmotbench.analysis.statistics import outcomes
from mmotbench.report.tables import Table, numbers


def table(runs: Runs) -> Table:
    by = ["problem", "n_sites"]
    worst = runs.traces().groupby(by)[["iteration", "largest_rise", "largest_marginal_error"]].max()
    data = worst.assign(outcomes=runs.frame().groupby(by).status.agg(outcomes)).reset_index()
    return Table(
        "The worst over every iterate of every trial of ARBCD, each scored by the verifier's code.",
        data,
        {
            "dataset": data.problem,
            "n": data.n_sites,
            "iterations": data.iteration,
            "largest rise\nof the objective": numbers(data.largest_rise, ".1e"),
            "largest\nmarginal error": numbers(data.largest_marginal_error, ".1e"),
            "runs": data.outcomes,
        },
    )


TABLES = {"xie-theory": table}
