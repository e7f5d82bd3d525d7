"""The tables of a comparison."""

import pandas as pd

from mmotbench.analysis import ranking
from mmotbench.analysis.comparison import Comparison
from mmotbench.analysis.statistics import outcomes
from mmotbench.report.style import case_title
from mmotbench.report.tables import Table, numbers, with_interval


def tables(comparison: Comparison) -> dict[str, Table]:
    made = {
        "leaderboard": leaderboard(comparison),
        "head-to-head": head_to_head(comparison),
        "families": by_family(comparison),
        "lower-bounds": lower_bounds(comparison),
        "problems": by_problem(comparison),
        "scaling": scaling(comparison),
    }
    return {name: table for name, table in made.items() if table is not None}


def _ending(runs: pd.DataFrame) -> str:
    """Why none of a method's runs on one problem has a valid plan. Empty if one has."""
    if runs.valid.any():
        return ""
    usual: str = runs.status.mode()[0]
    return {"skipped": "declined", "time_limit": "out of time"}.get(usual, usual)


def _with_range(data: pd.DataFrame, figure: str, style: str) -> pd.Series:
    mean, low, high = (numbers(data[figure + end], style) for end in ("", "_least", "_largest"))
    return mean.where(low == high, mean + " (" + low + " to " + high + ")")


def leaderboard(comparison: Comparison) -> Table:
    runs, board = comparison.runs, comparison.board
    endings = runs.groupby(["method", "case"]).apply(_ending).groupby("method")
    data = board.assign(
        pareto=ranking.on_pareto_front(board),
        problems_solved=board.method.map(endings.agg(lambda own: (own == "").sum())),
        problems_declined=board.method.map(endings.agg(lambda own: (own == "declined").sum())),
    ).join(ranking.over_seeds(runs, ("method",)), on="method")
    count = len(comparison.suite.problems)
    return Table(
        f"The mmotbench suite {comparison.suite.label}, most accurate first. A run's excess is how "
        "far its plan, rounded to a feasible one, is above the optimum, as a fraction from "
        f"{ranking.BEST:g} to {ranking.WORST:g}. The means are geometric, shifted by "
        f"{ranking.BEST:g} and {ranking.TIME_SHIFT:g} s. A run without a valid plan, declined ones "
        "too, counts as the largest excess and the whole time limit. In brackets are the least "
        "and the largest mean of one seed.",
        data,
        {
            "method": data.method,
            "records": data.origin,
            "mean\nexcess": _with_range(data, "excess", ".1e"),
            "mean CPU\nseconds": _with_range(data, "seconds", ".3g"),
            f"solved\nof {count}": data.problems_solved,
            "declined": data.problems_declined,
            "no\nplan": count - data.problems_solved - data.problems_declined,
            "valid\nplans": numbers(data.valid, ".0%"),
            **{
                f"within\n{accuracy:g}": numbers(data[f"within {accuracy:g}"], ".0%")
                for accuracy in ranking.ACCURACIES
            },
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


def _side_by_side(
    comparison: Comparison, data: pd.DataFrame, column: str, text: pd.Series
) -> pd.DataFrame:
    """Each row's `text`, or why it has no plan: a row for each method, across the `column`."""
    by = ["method", column]
    ending = data.join(comparison.runs.groupby(by).apply(_ending).rename("ending"), on=by).ending
    cells = data.assign(text=text.where(data.valid > 0, ending))
    return cells.pivot(index="method", columns=column, values="text").loc[comparison.board.method]


def by_family(comparison: Comparison) -> Table | None:
    runs, by = comparison.runs, ("method", "family")
    if runs.family.nunique() < 2:
        return None
    data = ranking.leaderboard(runs, by).join(ranking.over_seeds(runs, by), on=list(by))
    data["place"] = data.groupby("family").excess.rank(method="min").astype(int)
    text = data.place.astype(str) + ": " + _with_range(data, "excess", ".0e")
    wide = _side_by_side(comparison, data, "family", text)
    return Table(
        "Each method's place in each family of problems, and its mean excess there, with the range "
        "over the seeds.",
        data,
        {"method": pd.Series(wide.index), **{name: wide[name] for name in runs.family.unique()}},
    )


def lower_bounds(comparison: Comparison) -> Table | None:
    runs = comparison.runs
    proven = runs.valid & runs.lower_bound.notna()
    if not proven.any():
        return None
    shortfall = (1 - runs.lower_bound / runs.optimum).where(proven).clip(ranking.BEST, 1).fillna(1)
    bounds = runs.assign(excess=shortfall, valid=proven)[runs.method.isin(runs.method[proven])]
    data = ranking.leaderboard(bounds).join(ranking.over_seeds(bounds, ("method",)), on="method")
    return Table(
        "The methods that prove a lower bound, tightest first. A run's shortfall is how far its "
        "bound is below the optimum, or below the best known plan. A run without a bound counts as "
        "1, and the mean is geometric.",
        data.rename(columns=lambda name: name.replace("excess", "shortfall")),
        {
            "method": data.method,
            "runs with\na bound": numbers(data.valid, ".0%"),
            "mean\nshortfall": _with_range(data, "excess", ".1e"),
        },
    )


def by_problem(comparison: Comparison) -> Table:
    data = ranking.leaderboard(comparison.runs, ("method", "case"))
    cases = comparison.runs.groupby(["method", "case"])
    data = data.join(cases.status.agg(outcomes).rename("outcomes"), on=["method", "case"])
    data = data.join(ranking.over_seeds(comparison.runs, ("method", "case")), on=["method", "case"])
    text = _with_range(data, "excess", ".0e") + "\nin " + _with_range(data, "seconds", ".2g") + " s"
    wide = _side_by_side(comparison, data, "case", text)
    shown = {
        "\n".join(case_title(case).rsplit(", ", 1)): wide[case]
        for case in comparison.suite.problems
    }
    return Table(
        "The mean excess and CPU time on each problem, with their ranges over the seeds. A method "
        "that does not apply to a problem has declined it.",
        data,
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
