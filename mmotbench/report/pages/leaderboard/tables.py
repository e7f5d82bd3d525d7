"""The tables of a comparison."""

import pandas as pd

from mmotbench.analysis import ranking
from mmotbench.analysis.comparison import Comparison
from mmotbench.analysis.statistics import outcomes
from mmotbench.report.tables import MISSING, Table, numbers, with_interval


def tables(comparison: Comparison) -> dict[str, Table]:
    made = {
        "leaderboard": leaderboard(comparison),
        "head-to-head": head_to_head(comparison),
        "problems": by_problem(comparison),
        "scaling": scaling(comparison),
    }
    return {name: table for name, table in made.items() if table is not None}


def leaderboard(comparison: Comparison) -> Table:
    data = comparison.board.assign(pareto=ranking.on_pareto_front(comparison.board))
    return Table(
        f"The mmotbench suite {comparison.suite.label}, most accurate first. A run's excess is how "
        "far its plan, rounded to a feasible one, is above the optimum, as a fraction from "
        f"{ranking.BEST:g} to {ranking.WORST:g}. The means are geometric, shifted by "
        f"{ranking.BEST:g} and {ranking.TIME_SHIFT:g} s. A run without a valid plan, declined ones "
        "too, counts as the largest excess and the whole time limit.",
        data,
        {
            "method": data.method,
            "records": data.origin,
            "valid\nplans": numbers(data.valid, ".0%"),
            **{
                f"within\n{accuracy:g}": numbers(data[f"within {accuracy:g}"], ".0%")
                for accuracy in ranking.ACCURACIES
            },
            "mean\nexcess": numbers(data.excess, ".1e"),
            "mean CPU\nseconds": numbers(data.seconds, ".3g"),
            "Pareto\nfront": data.pareto.map({True: "yes", False: ""}),
        },
    )


def head_to_head(comparison: Comparison) -> Table | None:
    """Without a new method, the leader stands in for one."""
    own = comparison.new or [comparison.board.method[0]]
    data = ranking.head_to_head(comparison.runs, own)
    if data.empty:
        return None
    places = {method: place for place, method in enumerate(comparison.board.method)}
    data = data.sort_values(
        ["method", "against"], key=lambda names: names.map(places), kind="stable"
    )
    accuracy, time = (data[data.measure == one].reset_index() for one in ("accuracy", "time"))
    shown = {"method": accuracy.method, "against": accuracy.against}
    for name, rows in (("accuracy", accuracy), ("time", time)):
        counts = rows[["wins", "ties", "losses"]].astype(str).agg(" / ".join, axis=1)
        shown |= {
            f"{name}\nwon / tied / lost": counts,
            f"{name}\np": numbers(rows.p_corrected, ".2g"),
            f"{name}\nverdict": rows.verdict,
        }
    return Table(
        "Run against run, on the same problem and seed. Excesses within 1% tie, and so do times "
        "within 10%. A verdict is a tie unless Wilcoxon's signed-rank test decides at "
        f"{ranking.LEVEL:.0%}, after Holm's correction for all {len(data)} comparisons. It holds "
        "for these problems only, and against stored times only as far as the machines are alike.",
        data,
        shown,
    )


def by_problem(comparison: Comparison) -> Table:
    data = ranking.leaderboard(comparison.runs, ("method", "case"))
    ends = comparison.runs.groupby(["method", "case"]).status.agg(outcomes).rename("outcomes")
    data = data.join(ends, on=["method", "case"])
    data["text"] = (
        numbers(data.excess, ".0e") + " in " + numbers(data.seconds, ".2g") + " s"
    ).where(data.valid > 0, MISSING)
    wide = data.pivot(index="method", columns="case", values="text").loc[comparison.board.method]
    shown = {case.replace(" ", "\n", 1): wide[case] for case in comparison.suite.problems}
    return Table(
        f"Mean excess and CPU time on each problem, over the seeds. {MISSING} marks no valid plan.",
        data.drop(columns="text"),
        {"method": pd.Series(wide.index), **shown},
    )


def scaling(comparison: Comparison) -> Table | None:
    data = ranking.exponents(comparison.runs)
    if data.empty:
        return None
    return Table(
        "The exponent of CPU time against the number of sites, with its 95% interval over the "
        "seeds. It needs three sizes at which every run ended by itself with a valid plan.",
        data,
        {
            "problem": data.problem,
            "method": data.method,
            "sizes": data.sizes,
            "exponent": with_interval(data),
        },
    )
